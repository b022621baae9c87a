package io.plumbline.internal.numeric;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Quantiles in one pass: exact for up to {@value #EXACT} rows, and beyond that from a histogram whose bins widen with
 * the distance from zero, to within 0.1% or a millionth of a given scale.
 */
public final class Quantiles implements Tally {
    private static final long serialVersionUID = 1L;
    private static final int EXACT = 10_000;
    private static final int BINS_PER_E_FOLD = 500;
    private static final int HALF = 22 * BINS_PER_E_FOLD;

    private final double scale;
    private final double[] counts = new double[2 * HALF + 1];
    private final double[] keptValues = new double[EXACT];
    private final double[] keptWeights = new double[EXACT];
    private long rows;

    /** The scale is a typical size of the values. */
    public Quantiles(double scale) {
        this.scale = scale;
    }

    @Override
    public Quantiles fresh() {
        return new Quantiles(scale);
    }

    @Override
    public void add(double[] values, double[] weights, int n) {
        keep(values, weights, n);
        for (int i = 0; i < n; i++) {
            double bin = Math.min(HALF, Math.rint(BINS_PER_E_FOLD * Math.log1p(Math.abs(values[i]) / unit())));
            counts[HALF + (int) Math.copySign(bin, values[i])] += weights[i];
        }
    }

    @Override
    public void merge(Tally tally) {
        Quantiles other = (Quantiles) tally;
        keep(other.keptValues, other.keptWeights, other.rows);
        Arrays.setAll(counts, bin -> counts[bin] + other.counts[bin]);
    }

    /** R's default quantile, type 7. */
    public double at(double probability) {
        double position = (Arrays.stream(counts).sum() - 1) * probability;
        double below = ofRank(Math.floor(position));
        return below + position % 1 * (ofRank(Math.ceil(position)) - below);
    }

    private double ofRank(double rank) {
        boolean exact = rows <= EXACT;
        int[] order = exact
                ? IntStream.range(0, (int) rows)
                        .boxed()
                        .sorted(Comparator.comparingDouble(i -> keptValues[i]))
                        .mapToInt(i -> i)
                        .toArray()
                : IntStream.range(0, counts.length).toArray();
        double seen = 0;
        for (int i : order) {
            seen += exact ? keptWeights[i] : counts[i];
            if (seen > rank) {
                return exact
                        ? keptValues[i]
                        : Math.signum(i - HALF) * unit() * Math.expm1(Math.abs(i - HALF) / (double) BINS_PER_E_FOLD);
            }
        }
        return Double.NaN;
    }

    private double unit() {
        return scale / 1000;
    }

    private void keep(double[] values, double[] weights, long n) {
        if (rows + n <= EXACT) {
            System.arraycopy(values, 0, keptValues, (int) rows, (int) n);
            System.arraycopy(weights, 0, keptWeights, (int) rows, (int) n);
        }
        rows += n;
    }
}
