package io.plumbline.internal.infer;

import java.util.List;

/**
 * How each of some training rows bears on one response's fit, as R's {@code lm.influence} and its kin give it. With
 * frequency weights the values are those of one of a row's copies.
 */
record Influence(
        double[] leverage, double[] sigmaWithout, double[] cooksDistance, double[] standardized, double[] studentized) {
    /** The names of {@link #columns()}. */
    public static final List<String> NAMES =
            List.of("leverage", "sigma_without", "cooks_distance", "std_residual", "student_residual");

    /** Beyond this a leverage is 1 but for rounding: the row alone determines a coefficient. */
    private static final double WHOLE = 1 - 1e-10;

    public static boolean isWhole(double leverage) {
        return leverage > WHOLE;
    }

    /**
     * Computes the measures.
     *
     * @param residuals times the square roots of any precision weights
     */
    public static Influence of(double[] residuals, double[] leverages, Estimates estimates, int response) {
        double sigma = estimates.responses().get(response).sigma();
        double dfResidual = estimates.df();
        int n = residuals.length;
        Influence influence = new Influence(new double[n], new double[n], new double[n], new double[n], new double[n]);
        for (int i = 0; i < n; i++) {
            boolean whole = isWhole(leverages[i]);
            // Shrunken estimates have no degrees of freedom, and none of these measures.
            double h = !estimates.hasStandardErrors() ? Double.NaN : whole ? 1 : leverages[i];
            double standardized = whole ? Double.NaN : residuals[i] / (sigma * Math.sqrt(1 - h));
            double left = dfResidual - (whole ? 0 : standardized * standardized);
            double ratio = dfResidual > 1 ? Math.sqrt(Math.max(0, left) / (dfResidual - 1)) : Double.NaN;
            influence.leverage[i] = h;
            influence.sigmaWithout[i] = sigma * ratio;
            influence.cooksDistance[i] = standardized * standardized * h / (estimates.rank() * (1 - h));
            influence.standardized[i] = standardized;
            influence.studentized[i] = standardized / ratio;
        }
        return influence;
    }

    public List<double[]> columns() {
        return List.of(leverage, sigmaWithout, cooksDistance, standardized, studentized);
    }
}
