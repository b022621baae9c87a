package io.plumbline.internal.absorb;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.design.ModelFrame;
import io.plumbline.internal.numeric.Block;
import io.plumbline.internal.numeric.LongIndex;
import io.plumbline.internal.numeric.Matrix;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The weight of each two levels that share rows. A poorly connected panel has few such pairs, and needs many products. */
final class CrossTable implements Crossings {
    /** The pairs that a task has met, until they are more than it may hold. */
    static final class Builder implements Serializable {
        private static final long serialVersionUID = 1L;

        private final long most;
        private @Nullable LongIndex pairs;
        private double[] weights = new double[16];

        Builder(long most) {
            this.most = most;
            pairs = most > 0 ? new LongIndex() : null;
        }

        void add(ModelFrame rows, Block block) {
            int[][] codes = rows.effects();
            for (int f = 0; f < codes.length; f++) {
                for (int g = 0; g < f; g++) {
                    for (int i = 0; pairs != null && i < rows.rows(); i++) {
                        int a = codes[f][i];
                        int b = codes[g][i];
                        add((long) Math.min(a, b) << 32 | Math.max(a, b), block.weight(i));
                    }
                }
            }
        }

        private void add(long pair, double weight) {
            int position = requireNonNull(pairs).add(pair);
            if (position >= most) {
                giveUp();
                return;
            }
            if (position == weights.length) {
                weights = Arrays.copyOf(weights, 2 * position);
            }
            weights[position] += weight;
        }

        private void giveUp() {
            pairs = null;
            weights = new double[0];
        }

        void merge(Builder other) {
            LongIndex more = other.pairs;
            if (more == null) {
                giveUp();
                return;
            }
            for (int position = 0; pairs != null && position < more.size(); position++) {
                add(more.key(position), other.weights[position]);
            }
        }

        Optional<CrossTable> build(int first, int levels) {
            return Optional.ofNullable(pairs).map(all -> new CrossTable(all, weights, first, levels));
        }
    }

    private final int first;
    private final int levels;

    /** By the lower code of a pair: where its higher codes and its weights start. */
    private final int[] starts;

    private final int[] higher;
    private final double[] weights;

    private CrossTable(LongIndex pairs, double[] unsorted, int first, int levels) {
        this.first = first;
        this.levels = levels;
        starts = new int[levels + 1];
        higher = new int[pairs.size()];
        weights = new double[pairs.size()];
        for (int position = 0; position < higher.length; position++) {
            starts[(int) (pairs.key(position) >>> 32) + 1]++;
        }
        for (int level = 0; level < levels; level++) {
            starts[level + 1] += starts[level];
        }
        int[] next = starts.clone();
        for (int position = 0; position < higher.length; position++) {
            int at = next[(int) (pairs.key(position) >>> 32)]++;
            higher[at] = (int) pairs.key(position);
            weights[at] = unsorted[position];
        }
    }

    @Override
    public double[] toFirst(double[] rest, int k) {
        double[] sums = new double[first * k];
        for (int a = 0; a < first; a++) {
            for (int at = starts[a]; at < starts[a + 1]; at++) {
                add(k, weights[at], rest, higher[at] - first, sums, a);
            }
        }
        return sums;
    }

    @Override
    public double[] toRest(double[] ofFirst, double[] rest, int k) {
        double[] sums = new double[rest.length];
        for (int a = 0; a < levels; a++) {
            for (int at = starts[a]; at < starts[a + 1]; at++) {
                int b = higher[at] - first;
                if (a < first) {
                    add(k, weights[at], ofFirst, a, sums, b);
                } else {
                    add(k, weights[at], rest, a - first, sums, b);
                    add(k, weights[at], rest, b, sums, a - first);
                }
            }
        }
        return sums;
    }

    /** Adds one level's numbers to another's. They are too few to be worth a call to BLAS. */
    static void add(int k, double weight, double[] from, int source, double[] to, int target) {
        for (int j = 0; j < k; j++) {
            to[target * k + j] += weight * from[source * k + j];
        }
    }

    @Override
    public double[] overlaps(double[] totals) {
        double[] overlaps = new double[levels - first];
        for (int a = 0; a < first; a++) {
            for (int at = starts[a]; at < starts[a + 1]; at++) {
                overlaps[higher[at] - first] += weights[at] * (weights[at] / totals[a]);
            }
        }
        return overlaps;
    }

    @Override
    public int patience() {
        // Rounding makes uneven weights need many times as many iterations as levels, which a small table can afford.
        return 1000 + 10 * (levels - first) + 300_000_000 / (1000 + levels + higher.length);
    }

    /** The upper triangle of DᵀWD. */
    Matrix dense(double[] totals) {
        Matrix dense = new Matrix(levels, levels);
        for (int a = 0; a < levels; a++) {
            dense.set(a, a, totals[a]);
            for (int at = starts[a]; at < starts[a + 1]; at++) {
                dense.set(a, higher[at], weights[at]);
            }
        }
        return dense;
    }
}
