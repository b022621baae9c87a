package io.plumbline.sketch;

import io.plumbline.linalg.Blas;
import io.plumbline.linalg.Matrix;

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
    public int width() {
        return shift.length;
    }

    /** A column's length about its mean; or about zero, if there is no intercept. */
    public double spread(int column) {
        int first = intercept ? 1 : 0;
        return Blas.norm(r.rows() - first, r.data(), r.offset(column) + first);
    }
}
