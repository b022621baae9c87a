package io.plumbline.internal.numeric;

import java.util.Arrays;

/**
 * Cholesky factorization of a positive semidefinite matrix, in the order of its columns. LAPACK's either stops at a
 * zero pivot or reorders the columns, and R's rule for aliasing needs neither to happen.
 */
public final class Cholesky {
    /** A pivot this small, relative to its diagonal element, is rounding noise. */
    private static final double NOISE = 1e-14;

    /** So many rows of R are found together, with one matrix product for all that the rows above take from them. */
    private static final int PANEL = 48;

    private Cholesky() {}

    /** The upper triangular R with RᵀR = A, from the upper triangle of A. A pivot of mere noise gives a zero row. */
    public static Matrix factor(Matrix a) {
        int p = a.columns();
        Matrix r = new Matrix(p, p);
        Matrix above = new Matrix(Math.min(p, PANEL), p);
        for (int from = 0; from < p; from += PANEL) {
            int to = Math.min(p, from + PANEL);
            Arrays.fill(above.data(), 0);
            if (from > 0) {
                Blas.KERNELS.addTransposeProduct(to - from, p - from, from, r, from, r, from, above, from);
            }
            for (int j = from; j < p; j++) {
                solveColumn(a, above, r, from, to, j);
            }
        }
        return r;
    }

    /** Finds a panel's rows of one column, given the products of the rows above the panel. */
    private static void solveColumn(Matrix a, Matrix above, Matrix r, int from, int to, int j) {
        double[] data = r.data();
        int column = r.offset(j) + from;
        for (int i = from; i < Math.min(to, j + 1); i++) {
            double rest =
                    a.get(i, j) - above.get(i - from, j) - Blas.dot(i - from, data, r.offset(i) + from, data, column);
            if (i == j) {
                r.set(j, j, rest > NOISE * a.get(j, j) ? Math.sqrt(rest) : 0);
            } else if (r.get(i, i) != 0) {
                r.set(i, j, rest / r.get(i, i));
            }
        }
    }
}
