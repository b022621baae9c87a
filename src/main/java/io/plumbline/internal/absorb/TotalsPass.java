package io.plumbline.internal.absorb;

import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.design.ModelFrame;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.Block;
import java.io.Serializable;

/**
 * The normal equations of the absorbed effects, for what an earlier solution leaves of each column.
 *
 * @param pairs the most that a cross table may hold
 * @param connects whether to find the connected sets too
 */
record TotalsPass(Weighting weighting, Demeaning start, int factors, long pairs, boolean connects)
        implements Pass<Evaluated, TotalsPass.Totals> {

    /**
     * What the pass finds.
     *
     * @param weights of each level
     * @param sums DᵀW times what is left of the columns, level by level
     * @param squares of each shifted column, before the earlier solution is taken out
     */
    record Totals(double[] weights, double[] sums, double[] squares, CrossTable.Builder table, Connections connections)
            implements Serializable {}

    @Override
    public Task<Evaluated, Totals> start(Partition partition) {
        int k = start.columns();
        Totals totals = new Totals(
                new double[start.levels()],
                new double[start.effects().length],
                new double[k],
                new CrossTable.Builder(pairs),
                new Connections(connects ? factors : 0, start.levels()));
        return Task.of(totals, evaluated -> {
            ModelFrame rows = evaluated.rows();
            Block block = weighting.block(evaluated);
            double[] data = block.matrix().data();
            int stride = block.matrix().rows();
            for (int j = 0; j < k; j++) {
                double sum = 0;
                for (int i = 0; i < rows.rows(); i++) {
                    double shifted = data[(j + 1) * stride + i] - start.shift()[j + 1];
                    sum += block.weight(i) * shifted * shifted;
                }
                totals.squares[j] += sum;
            }
            start.subtractFrom(block.matrix(), rows);
            for (int[] codes : rows.effects()) {
                for (int i = 0; i < rows.rows(); i++) {
                    double weight = block.weight(i);
                    totals.weights[codes[i]] += weight;
                    for (int j = 0, to = codes[i] * k; j < k; j++) {
                        totals.sums[to + j] += weight * data[(j + 1) * stride + i];
                    }
                }
            }
            totals.table.add(rows, block);
            totals.connections.add(rows);
        });
    }

    @Override
    public Totals merge(Totals first, Totals second) {
        Blas.axpy(first.weights.length, 1, second.weights, 0, first.weights, 0);
        Blas.axpy(first.sums.length, 1, second.sums, 0, first.sums, 0);
        Blas.axpy(first.squares.length, 1, second.squares, 0, first.squares, 0);
        first.table.merge(second.table);
        first.connections.merge(second.connections);
        return first;
    }

    @Override
    public long stateBytes() {
        return (long) Double.BYTES * (start.effects().length + 2L * start.levels() + 2 * pairs);
    }
}
