package io.plumbline.fit;

import io.plumbline.design.Design;
import io.plumbline.design.ModelFrame;
import io.plumbline.design.Recipe;
import io.plumbline.frame.Frame;
import io.plumbline.pass.Kernel;
import io.plumbline.rows.Roles;
import io.plumbline.rows.RowCounts;
import io.plumbline.rows.Split;
import io.plumbline.sketch.Block;
import io.plumbline.solve.Gradient;
import io.plumbline.solve.Solution;
import io.plumbline.variable.UnseenLevels;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;

/** A pass of iterative refinement: the gradient at each response's solution. */
record GradientKernel(Recipe recipe, Roles roles, int[] columns, List<Solution> solutions)
        implements Kernel<Frame, GradientKernel.Gradients> {
    record Gradients(RowCounts counts, List<Gradient> byResponse) implements Serializable {}

    @Override
    public Gradients scan(Iterator<Frame> frames) {
        Design design = new Design(recipe, UnseenLevels.IN_TRAINING);
        Gradients state = new Gradients(
                new RowCounts(),
                solutions.stream().map(solution -> new Gradient(columns.length)).toList());

        while (frames.hasNext()) {
            Frame frame = frames.next();
            Split split = roles.split(frame);
            ModelFrame rows = design.evaluate(frame, split.training());
            Block block = new Block(design.fill(rows), rows.rows(), split.weightsOf(rows));
            for (int k = 0; k < solutions.size(); k++) {
                state.byResponse.get(k).add(block, columns, solutions.get(k).coefficients(), rows.responses()[k]);
            }
            state.counts.add(split);
        }
        return state;
    }

    @Override
    public Gradients merge(Gradients first, Gradients second) {
        first.counts.merge(second.counts);
        for (int k = 0; k < solutions.size(); k++) {
            first.byResponse.get(k).merge(second.byResponse.get(k));
        }
        return first;
    }
}
