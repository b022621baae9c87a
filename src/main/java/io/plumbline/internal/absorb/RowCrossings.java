package io.plumbline.internal.absorb;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.design.AbsorbedLevels;
import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.design.Reader;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.numeric.Blas;
import org.jspecify.annotations.Nullable;

/** Each product as a pass, where a {@link CrossTable} would grow with the rows. So many pairs need few iterations. */
record RowCrossings(Reader reader, Recipe recipe, AbsorbedLevels levels, Weighting weighting) implements Crossings {
    @Override
    public double[] toFirst(double[] rest, int k) {
        return product(null, rest, k);
    }

    @Override
    public double[] toRest(double[] first, double[] rest, int k) {
        return product(first, rest, k);
    }

    private double[] product(double @Nullable [] first, double[] rest, int k) {
        int largest = levels.largest();
        return reader.read(
                "solving for the absorbed effects",
                recipe,
                new Product(weighting, largest, levels.size(largest), first, rest, k));
    }

    @Override
    public double[] overlaps(double[] weights) {
        return new double[levels.size() - levels.size(levels.largest())];
    }

    @Override
    public int patience() {
        return 1000;
    }

    /**
     * Sums for the rest; or for the first factor, if there is no vector of it.
     *
     * @param count the first factor's levels
     */
    private record Product(Weighting weighting, int factor, int count, double @Nullable [] first, double[] rest, int k)
            implements Pass<Evaluated, double[]> {
        @Override
        public Task<Evaluated, double[]> start(Partition partition) {
            double[] sums = new double[first == null ? count * k : rest.length];
            return Task.of(sums, block -> {
                int[][] codes = block.rows().effects();
                double[] weights = weighting.weights(block);
                for (int to = 0; to < codes.length; to++) {
                    for (int from = 0; from < codes.length; from++) {
                        if (from != to && (to == factor) == (first == null)) {
                            double[] values = from == factor ? requireNonNull(first) : rest;
                            int source = from == factor ? 0 : count;
                            int target = to == factor ? 0 : count;
                            for (int i = 0; i < block.rows().rows(); i++) {
                                CrossTable.add(
                                        k,
                                        weights == null ? 1 : weights[i],
                                        values,
                                        codes[from][i] - source,
                                        sums,
                                        codes[to][i] - target);
                            }
                        }
                    }
                }
            });
        }

        @Override
        public double[] merge(double[] one, double[] other) {
            Blas.axpy(one.length, 1, other, 0, one, 0);
            return one;
        }

        @Override
        public long stateBytes() {
            return (long) Double.BYTES * (first == null ? count * k : rest.length);
        }
    }
}
