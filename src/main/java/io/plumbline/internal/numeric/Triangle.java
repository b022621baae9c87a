package io.plumbline.internal.numeric;

import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * The triangular factor R of a model's columns and its responses, with the sizes that bound its rounding error.
 *
 * @param shift what was subtracted from each column
 * @param reducedLength each column's length as it was reduced, to which the reduction's error is proportional
 * @param rawLength each column's length before the shift, to which the error in its stored values is proportional
 * @param intercept whether column 0 is the constant
 */
public record Triangle(
        Matrix r,
        double[] shift,
        double[] reducedLength,
        double[] rawLength,
        boolean intercept,
        Reduction reduction,
        long rows) {
    /** The relative error of a stored value that a few operations, or printing to 15 digits, have rounded. */
    private static final double VALUE_NOISE = 4e-15;

    /** A bound on the rounding error in a column, as a length. */
    public double noise(int column) {
        return noise(column, reduction);
    }

    /** The bound that another reduction would have. */
    public double noise(int column, Reduction other) {
        return other.noise() * reducedLength[column] + VALUE_NOISE * rawLength[column];
    }

    /** Whether a column's {@link #spread} is no more than rounding noise. */
    public boolean isConstant(int column) {
        return spread(column) <= noise(column);
    }

    /** The factor of some columns, in ascending order, among which must be any intercept. */
    public Triangle select(int[] columns) {
        Matrix part = r.select(columns);
        for (int j = 0; j < columns.length; j++) {
            Householder.eliminate(part, j, j);
        }
        UnaryOperator<double[]> pick =
                values -> Arrays.stream(columns).mapToDouble(j -> values[j]).toArray();
        return new Triangle(
                part.slice(0, columns.length, 0, columns.length),
                pick.apply(shift),
                pick.apply(reducedLength),
                pick.apply(rawLength),
                intercept,
                reduction,
                rows);
    }

    public int width() {
        return shift.length;
    }

    /** A column's length about its mean; or about zero, if there is no intercept. */
    public double spread(int column) {
        int first = intercept ? 1 : 0;
        return Blas.norm(r.rows() - first, r.data(), r.offset(column) + first);
    }
}
