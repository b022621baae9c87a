package io.plumbline.internal.run;

import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.design.RowCounts;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.numeric.Block;
import io.plumbline.internal.numeric.Gradient;
import io.plumbline.internal.numeric.Solution;
import java.io.Serializable;
import java.util.List;

/** A pass of iterative refinement: the gradient at each response's solution. */
record GradientPass(int[] columns, List<Solution> solutions) implements Pass<Evaluated, GradientPass.Gradients> {
    record Gradients(RowCounts counts, List<Gradient> byResponse) implements Serializable {}

    @Override
    public Task<Evaluated, Gradients> start(Partition partition) {
        Gradients state = new Gradients(
                new RowCounts(),
                solutions.stream().map(solution -> new Gradient(columns.length)).toList());
        return Task.of(state, evaluated -> {
            Block block = evaluated.block();
            for (int k = 0; k < solutions.size(); k++) {
                state.byResponse
                        .get(k)
                        .add(
                                block,
                                columns,
                                solutions.get(k).coefficients(),
                                evaluated.rows().responses()[k]);
            }
            state.counts.add(evaluated.split());
        });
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
