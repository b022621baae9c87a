package io.plumbline.internal.infer;

import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.Block;
import io.plumbline.internal.numeric.Matrix;
import java.io.Serializable;

/**
 * The first stage of a two-stage fit, whose fitted values take the design's place in the scores.
 *
 * @param shift of a block's instruments, and 0 for the columns that the estimates shift
 * @param coefficients from a block's shifted columns to the constant and the terms, shifted
 */
public record Projection(double[] shift, Matrix coefficients) implements Serializable {
    /** Shifts the instruments in place. */
    Matrix of(Matrix block, int rows) {
        new Block(block, rows, null).subtract(shift);
        Matrix projected = new Matrix(rows, coefficients.columns());
        Blas.multiply(block, rows, coefficients, projected);
        return projected;
    }
}
