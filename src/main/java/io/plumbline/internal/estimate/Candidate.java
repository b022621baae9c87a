package io.plumbline.internal.estimate;

import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.Sketch;

/**
 * One fitted model among those to choose from.
 *
 * @param slopes over a block's constant and terms, in the original units; element 0 is 0
 * @param centre the fitted value where each column equals the origin
 * @param df the effective number of slopes
 */
record Candidate(double[] origin, double[] slopes, double centre, double df, boolean converged) {
    /** The weighted sum of squared errors on the rows of any sketch of the same design. */
    double rss(Sketch sketch) {
        double[] shift = sketch.shift();
        double[] combination = new double[sketch.width()];
        double level = centre;
        for (int j = 1; j < slopes.length; j++) {
            combination[j] = -slopes[j];
            level += slopes[j] * (shift[j] - origin[j]);
        }
        combination[0] = shift[slopes.length] - level;
        combination[slopes.length] = 1;
        return sketch.sumOfSquares(combination);
    }

    /** The coefficients in the original units, the intercept first. */
    double[] coefficients() {
        double[] coefficients = slopes.clone();
        coefficients[0] = centre - Blas.dot(slopes, origin);
        return coefficients;
    }
}
