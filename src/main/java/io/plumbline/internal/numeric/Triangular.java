package io.plumbline.internal.numeric;

/**
 * Substitution with the leading part of an upper triangular matrix: as many rows as the vector has elements. Breeze has
 * only a general solve, which factors the matrix first: at 200 columns it takes over a hundred times as long.
 */
public final class Triangular {
    private Triangular() {}

    /** R⁻¹b. */
    public static double[] solve(Matrix r, double[] b) {
        double[] x = b.clone();
        for (int j = x.length - 1; j >= 0; j--) {
            x[j] /= r.get(j, j);
            Blas.axpy(j, -x[j], r.data(), r.offset(j), x, 0);
        }
        return x;
    }

    /** R⁻ᵀb. */
    public static double[] solveTransposed(Matrix r, double[] b) {
        double[] x = b.clone();
        for (int j = 0; j < x.length; j++) {
            x[j] = (x[j] - Blas.dot(j, r.data(), r.offset(j), x, 0)) / r.get(j, j);
        }
        return x;
    }
}
