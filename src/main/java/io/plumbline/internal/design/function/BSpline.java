package io.plumbline.internal.design.function;

import java.util.Arrays;

/** The B-splines of a degree on some knots, by de Boor's recurrence. Beyond the boundary, the end pieces continue. */
final class BSpline {
    private final int degree;
    private final double[] knots;

    /** The breaks are the lower boundary, the sorted interior knots and the upper boundary. */
    BSpline(int degree, double[] breaks) {
        this.degree = degree;
        knots = new double[breaks.length + 2 * degree];
        Arrays.setAll(knots, i -> breaks[Math.max(0, Math.min(breaks.length - 1, i - degree))]);
    }

    int size() {
        return knots.length - degree - 1;
    }

    /** Sets the values to the given derivative of each B-spline at x. */
    void evaluate(double x, int derivative, double[] values) {
        int span = degree;
        while (span < size() - 1 && (x >= knots[span + 1] || knots[span] == knots[span + 1])) {
            span++;
        }
        Arrays.fill(values, 0);
        values[span] = 1;
        for (int d = 1; d <= degree; d++) {
            boolean differentiate = d > degree - derivative;
            // Each spline of the lower degree feeds two of this degree: itself and its left neighbour.
            for (int i = span - d + 1; i <= span; i++) {
                double share = values[i] / (knots[i + d] - knots[i]);
                values[i - 1] += share * (differentiate ? -d : knots[i + d] - x);
                values[i] = share * (differentiate ? d : x - knots[i]);
            }
        }
    }

    double[] at(double x, int derivative) {
        double[] values = new double[size()];
        evaluate(x, derivative, values);
        return values;
    }
}
