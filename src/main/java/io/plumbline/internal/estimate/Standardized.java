package io.plumbline.internal.estimate;

import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.Matrix;
import io.plumbline.internal.numeric.Sketch;
import io.plumbline.internal.numeric.Triangle;
import java.util.Arrays;

/** A sketch's terms and response as a small least squares problem, with the intercept taken out and the columns scaled. */
final class Standardized {
    private final Triangle triangle;
    private final double weight;
    /** What each column was divided by; infinite for one that the intercept already accounts for. */
    private final double[] scale;

    final Matrix x;
    final double[] y;

    Standardized(Sketch sketch, boolean intercept, boolean standardize) {
        Triangle centred = sketch.factor(true);
        triangle = intercept ? centred : sketch.factor(false);
        weight = sketch.weight();
        int p = sketch.width() - 2;
        int first = intercept ? 1 : 0;
        x = triangle.r().slice(first, first + p + 1, first, first + p);
        y = triangle.r().slice(first, first + p + 1, first + p, first + p + 1).column(0);
        scale = new double[p];
        for (int j = 0; j < p; j++) {
            boolean constant = centred.isConstant(j + 1);
            double by = constant && intercept
                    ? Double.POSITIVE_INFINITY
                    : standardize && !constant ? centred.spread(j + 1) / Math.sqrt(weight) : 1;
            scale[j] = by;
            x.setColumn(j, Arrays.stream(x.column(j)).map(value -> value / by).toArray());
        }
    }

    /** The n of the objectives: the sum of the weights. */
    double weight() {
        return weight;
    }

    boolean hasMoreRowsThanColumns() {
        return triangle.rows() > x.columns();
    }

    /** How many of some descending singular values of x are more than rounding noise. */
    int rank(double[] singularValues) {
        long most = triangle.rows() - (triangle.intercept() ? 1 : 0);
        double noise = triangle.reduction().noise();
        return (int) Math.min(
                most,
                Arrays.stream(singularValues)
                        .filter(value -> value > noise * singularValues[0])
                        .count());
    }

    /** The model with these coefficients on the scaled columns. */
    Candidate candidate(double[] coefficients, double df, boolean converged) {
        int p = scale.length;
        double[] slopes = new double[p + 1];
        Arrays.setAll(slopes, j -> j == 0 ? 0 : coefficients[j - 1] / scale[j - 1] + 0.0);
        if (!triangle.intercept()) {
            return new Candidate(new double[p + 1], slopes, 0, df, converged);
        }
        // The first row of the factor is the shifted columns' means, times its own first element.
        double[] means = triangle.r().row(0);
        double centre = triangle.shift()[p + 1] + (means[p + 1] - Blas.dot(p + 1, means, 0, slopes, 0)) / means[0];
        return new Candidate(Arrays.copyOf(triangle.shift(), p + 1), slopes, centre, df, converged);
    }
}
