package io.plumbline.internal.numeric;

import io.plumbline.error.InvalidInputException;
import java.util.OptionalDouble;

/**
 * Finds the value of a given rank exactly, in a few passes. Each pass counts a bracket of values into bins, and the bin
 * that holds the rank is the next bracket. Bins divide the 64 bits of a double evenly, so five passes always suffice.
 */
public final class OrderStatistic implements Tally {
    private static final long serialVersionUID = 1L;
    private static final int BITS = 13;

    private final double low;
    private final double high;
    /** From 0, among the values in the bracket. */
    private final double rank;

    private final double[] counts = new double[1 << BITS];
    private final double[] least = new double[1 << BITS];
    private final double[] greatest = new double[1 << BITS];

    public OrderStatistic(double low, double high, double rank) {
        this.low = low;
        this.high = high;
        this.rank = rank;
    }

    @Override
    public OrderStatistic fresh() {
        return new OrderStatistic(low, high, rank);
    }

    @Override
    public void add(double[] values, double[] weights, int n) {
        long first = ordinal(low);
        int shift = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(ordinal(high) - first) - BITS);
        for (int i = 0; i < n; i++) {
            if (values[i] >= low && values[i] <= high) {
                count((int) ((ordinal(values[i]) - first) >>> shift), weights[i], values[i], values[i]);
            }
        }
    }

    @Override
    public void merge(Tally tally) {
        OrderStatistic other = (OrderStatistic) tally;
        for (int bin = 0; bin < counts.length; bin++) {
            if (other.counts[bin] > 0) {
                count(bin, other.counts[bin], other.least[bin], other.greatest[bin]);
            }
        }
    }

    /** The value, once the bracket has closed on it. */
    public OptionalDouble value() {
        return low == high ? OptionalDouble.of(low) : OptionalDouble.empty();
    }

    /** After a pass, an empty tally for the narrower bracket. */
    public OrderStatistic narrowed() {
        double within = rank;
        for (int bin = 0; bin < counts.length; bin++) {
            if (within < counts[bin]) {
                return new OrderStatistic(
                        within == counts[bin] - 1 ? greatest[bin] : least[bin],
                        within == 0 ? least[bin] : greatest[bin],
                        within);
            }
            within -= counts[bin];
        }
        throw new InvalidInputException("The data changed between two passes. Fit a copy that stays the same.");
    }

    private void count(int bin, double weight, double from, double to) {
        least[bin] = counts[bin] == 0 ? from : Math.min(least[bin], from);
        greatest[bin] = counts[bin] == 0 ? to : Math.max(greatest[bin], to);
        counts[bin] += weight;
    }

    /** A long that sorts as the double does. Adding 0 turns −0 into 0. */
    private static long ordinal(double value) {
        long bits = Double.doubleToRawLongBits(value + 0.0);
        return bits ^ ((bits >> 63) & Long.MAX_VALUE);
    }
}
