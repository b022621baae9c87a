package io.plumbline.internal.numeric;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.commons.numbers.core.DD;

/**
 * One response's least squares solution, in the original units.
 *
 * @param coefficients of the kept columns, in twice the working precision: with a large offset the intercept cancels
 *     against the other terms, and must be exact enough to do so
 * @param residualNorm the square root of the residual sum of squares
 */
public record Solution(DD[] coefficients, double residualNorm) implements Serializable {
    public static Solution of(LeastSquares fit, int response) {
        DD[] start = new DD[fit.rank()];
        Arrays.fill(start, DD.ZERO);
        if (fit.triangle().intercept()) {
            start[0] = DD.of(fit.triangle().shift()[fit.predictors() + response]);
        }
        return new Solution(start, 0).corrected(fit, fit.coefficients(response), fit.residualNorm(response));
    }

    /** This solution plus a step that is in the factor's shifted coordinates. */
    Solution corrected(LeastSquares fit, double[] step, double newResidualNorm) {
        int[] kept = fit.kept();
        DD[] sum = coefficients.clone();
        for (int k = 0; k < sum.length; k++) {
            sum[k] = sum[k].add(step[k]);
            sum[0] = sum[0].subtract(DD.ofProduct(step[k], fit.triangle().shift()[kept[k]]));
        }
        return new Solution(sum, newResidualNorm);
    }

    public double[] rounded() {
        double[] rounded = new double[coefficients.length];
        Arrays.setAll(rounded, k -> coefficients[k].doubleValue());
        return rounded;
    }

    /** The fitted value where every predictor equals its shift. */
    public double centre(LeastSquares fit) {
        if (!fit.triangle().intercept()) {
            return 0;
        }
        int[] kept = fit.kept();
        DD centre = coefficients[0];
        for (int k = 1; k < kept.length; k++) {
            centre = centre.add(coefficients[k].multiply(fit.triangle().shift()[kept[k]]));
        }
        return centre.doubleValue();
    }
}
