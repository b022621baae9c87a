package io.plumbline.internal.absorb;

import java.util.Arrays;

/**
 * The combinations of the other factors' levels that the first factor explains exactly. Residuals have no part along
 * them but for rounding, and conjugate gradients that tried to remove that part would diverge.
 *
 * @param sets for each level of the rest, the set that its rows connect it to, by way of the first factor; or
 *     {@link #NESTED}
 */
record Redundancy(int[] sets) {
    /** For a level of a factor that only merges the levels of a larger one, and so needs no effect. */
    static final int NESTED = -1;

    /** Each level's share of its set's weight. The rest's weights follow those of the first factor. */
    double[] shares(double[] weights) {
        int first = weights.length - sets.length;
        double[] totals = new double[sets.length];
        for (int level = 0; level < sets.length; level++) {
            if (sets[level] != NESTED) {
                totals[sets[level]] += weights[first + level];
            }
        }
        double[] shares = new double[sets.length];
        Arrays.setAll(shares, level -> sets[level] == NESTED ? 0 : weights[first + level] / totals[sets[level]]);
        return shares;
    }

    /** Makes k numbers for each level add up to zero over each set. */
    void removeFrom(double[] residual, double[] shares, int k) {
        double[] totals = new double[residual.length];
        for (int level = 0; level < sets.length; level++) {
            if (sets[level] != NESTED) {
                CrossTable.add(k, 1, residual, level, totals, sets[level]);
            }
        }
        for (int level = 0; level < sets.length; level++) {
            if (sets[level] != NESTED) {
                CrossTable.add(k, -shares[level], totals, sets[level], residual, level);
            } else {
                Arrays.fill(residual, level * k, (level + 1) * k, 0);
            }
        }
    }
}
