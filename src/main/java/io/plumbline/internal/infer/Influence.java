package io.plumbline.internal.infer;

import static io.plumbline.internal.common.ColumnNames.COOKS_DISTANCE;
import static io.plumbline.internal.common.ColumnNames.LEVERAGE;
import static io.plumbline.internal.common.ColumnNames.STD_RESIDUAL;

import io.plumbline.internal.family.Family;
import java.util.List;

/**
 * How each of some training rows bears on one response's fit, as R's {@code lm.influence} and its kin give it. With
 * frequency weights the values are those of one of a row's copies.
 */
record Influence(
        double[] leverage, double[] sigmaWithout, double[] cooksDistance, double[] standardized, double[] studentized) {
    /** The names of {@link #columns()}. */
    public static final List<String> NAMES =
            List.of(LEVERAGE, "sigma_without", COOKS_DISTANCE, STD_RESIDUAL, "student_residual");

    /** Beyond this a leverage is 1 but for rounding: the row alone determines a coefficient. */
    private static final double WHOLE = 1 - 1e-10;

    public static boolean isWhole(double leverage) {
        return leverage > WHOLE;
    }

    /** From the deviance and the Pearson residuals, which for least squares are the same. */
    static Influence of(double[] deviance, double[] pearson, double[] leverages, Residuals.Subject fit, int response) {
        Estimates estimates = fit.estimates();
        double sigma = estimates.responses().get(response).sigma();
        Family family = fit.distribution().family();
        // R scales by the other rows' deviance for all families but the Poisson and the binomial.
        boolean rescaled = !family.hasFixedDispersion() || family.extraParameters() > 0;
        // In units of sigma, so that no square overflows.
        double total = Math.pow(fit.deviances()[response] / sigma, 2);
        int n = deviance.length;
        Influence influence = new Influence(new double[n], new double[n], new double[n], new double[n], new double[n]);
        for (int i = 0; i < n; i++) {
            boolean whole = isWhole(leverages[i]);
            if (fit.projection() != null) {
                // Leaving a row out would move the first stage too, which the formulas below do not know.
                int row = i;
                influence.columns().forEach(column -> column[row] = Double.NaN);
                influence.leverage[i] = leverages[i];
                continue;
            }
            // Shrunken estimates have no degrees of freedom, and none of these measures.
            double h = !estimates.hasStandardErrors() ? Double.NaN : whole ? 1 : leverages[i];
            double scale = whole ? Double.NaN : sigma * Math.sqrt(1 - h);
            double standardized = deviance[i] / scale;
            double pull = Math.pow(pearson[i] / scale, 2) * h;
            double left = total - (whole ? 0 : standardized * standardized);
            double ratio = fit.dfResidual() > 1 && estimates.hasStandardErrors()
                    ? Math.sqrt(Math.max(0, left) / (fit.dfResidual() - 1))
                    : Double.NaN;
            influence.leverage[i] = h;
            influence.sigmaWithout[i] = sigma * ratio;
            influence.cooksDistance[i] = pull / (fit.parameters() * (1 - h));
            influence.standardized[i] = standardized;
            influence.studentized[i] = Math.copySign(
                            Math.sqrt(standardized * standardized * (1 - h) + pull), standardized)
                    / (rescaled ? ratio : 1);
        }
        return influence;
    }

    public List<double[]> columns() {
        return List.of(leverage, sigmaWithout, cooksDistance, standardized, studentized);
    }
}
