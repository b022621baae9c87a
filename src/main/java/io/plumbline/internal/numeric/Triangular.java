package io.plumbline.internal.numeric;

/**
 * Substitution with the leading part of an upper triangular matrix: as many rows as the vector has elements. Breeze has
 * only a general solve, which factors the matrix first: at 200 columns it takes over a hundred times as long.
 */
public final class Triangular {
    private static final int PANEL = 48;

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

    /** Replaces B with R⁻¹B. That reads R once, where solving for each column would read it from memory each time. */
    static void solveInPlace(Matrix r, Matrix b) {
        double[] x = b.data();
        for (int to = b.rows(); to > 0; to -= PANEL) {
            int from = Math.max(0, to - PANEL);
            for (int k = 0; k < b.columns(); k++) {
                for (int j = to - 1, column = b.offset(k); j >= from; j--) {
                    x[column + j] /= r.get(j, j);
                    Blas.axpy(j - from, -x[column + j], r.data(), r.offset(j) + from, x, column + from);
                }
            }
            if (from > 0) {
                Blas.KERNELS.addProduct(
                        from, b.columns(), to - from, -1, r, from, b.slice(from, to, 0, b.columns()), b, 0);
            }
        }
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
