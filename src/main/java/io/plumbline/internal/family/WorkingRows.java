package io.plumbline.internal.family;

/**
 * Some rows at a linear predictor η, as iteratively reweighted least squares sees them.
 *
 * @param slope dμ/dη
 * @param weight the working weight (dμ/dη)² / V(μ), for a prior weight of 1
 * @param residual the working residual (y − μ) / (dμ/dη)
 * @param valid whether every mean is one that the family allows
 */
public record WorkingRows(double[] mean, double[] slope, double[] weight, double[] residual, boolean valid) {
    /** For a row that says nothing, since a sketch takes no zeros. */
    public static final double NO_WEIGHT = 1e-200;

    /** Takes as many rows as η has. */
    public static WorkingRows at(Distribution distribution, double[] y, double[] eta) {
        Family family = distribution.family();
        Link link = distribution.link();
        int n = eta.length;
        double[] mean = new double[n];
        double[] slope = new double[n];
        double[] weight = new double[n];
        double[] residual = new double[n];
        boolean valid = true;
        for (int i = 0; i < n; i++) {
            mean[i] = link.mean(eta[i]);
            slope[i] = link.slope(eta[i], mean[i]);
            weight[i] = slope[i] / family.variance(mean[i]) * slope[i];
            residual[i] = (y[i] - mean[i]) / slope[i];
            boolean usable = family.isValidMean(mean[i]) && weight[i] > 0 && Double.isFinite(weight[i] * residual[i]);
            valid &= usable;
            // A mean that has reached its response at the end of the range would still pull with its rounding error.
            if (!usable || (link.isSaturated(mean[i]) && Math.abs(y[i] - mean[i]) < 1e-15)) {
                weight[i] = NO_WEIGHT;
                residual[i] = 0;
            }
        }
        return new WorkingRows(mean, slope, weight, residual, valid);
    }
}
