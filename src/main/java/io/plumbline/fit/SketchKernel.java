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
import io.plumbline.sketch.Reduction;
import io.plumbline.sketch.Sketch;
import io.plumbline.variable.UnseenLevels;
import java.io.Serializable;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;

/** The main pass: reduces the training rows to a sketch. */
record SketchKernel(Recipe recipe, Roles roles, Reduction reduction) implements Kernel<Frame, SketchKernel.Reduced> {
    /**
     * The result of the pass.
     *
     * @param levels for each variable, the levels that a usable row has
     */
    record Reduced(Sketch sketch, RowCounts counts, List<BitSet> levels) implements Serializable {}

    @Override
    public Reduced scan(Iterator<Frame> frames) {
        Design design = new Design(recipe, UnseenLevels.IN_TRAINING);
        Reduced reduced = new Reduced(
                reduction.empty(design.layout().width()),
                new RowCounts(),
                recipe.variables().stream().map(variable -> new BitSet()).toList());
        frames.forEachRemaining(frame -> {
            Split split = roles.split(frame, reduced.counts);
            ModelFrame rows = design.evaluate(frame, split.training());
            reduced.sketch.add(new Block(design.fill(rows), rows.rows(), split.weightsOf(rows)));
            for (int v = 0; v < rows.codes().length; v++) {
                BitSet levels = reduced.levels.get(v);
                for (int code : rows.codes()[v]) {
                    levels.set(code);
                }
            }
        });
        reduced.counts.usable(reduced.sketch.rows());
        return reduced;
    }

    @Override
    public Reduced merge(Reduced first, Reduced second) {
        first.sketch.merge(second.sketch);
        first.counts.merge(second.counts);
        for (int v = 0; v < first.levels.size(); v++) {
            first.levels.get(v).or(second.levels.get(v));
        }
        return first;
    }
}
