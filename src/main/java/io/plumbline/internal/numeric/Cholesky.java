package io.plumbline.internal.numeric;

/**
 * Cholesky factorization of a positive semidefinite matrix, in the order of its columns. LAPACK's either stops at a
 * zero pivot or reorders the columns, and R's rule for aliasing needs neither to happen.
 */
public final class Cholesky {
    /** A pivot this small, relative to its diagonal element, is rounding noise. */
    private static final double NOISE = 1e-14;

    private Cholesky() {}

    /** The upper triangular R with RᵀR = A, from the upper triangle of A. A pivot of mere noise gives a zero row. */
    public static Matrix factor(Matrix a) {
        int p = a.columns();
        Matrix r = new Matrix(p, p);
        double[] data = r.data();
        for (int j = 0; j < p; j++) {
            int column = r.offset(j);
            for (int i = 0; i < j; i++) {
                if (r.get(i, i) != 0) {
                    data[column + i] = (a.get(i, j) - Blas.dot(i, data, r.offset(i), data, column)) / r.get(i, i);
                }
            }
            double pivot = a.get(j, j) - Blas.dot(j, data, column, data, column);
            r.set(j, j, pivot > NOISE * a.get(j, j) ? Math.sqrt(pivot) : 0);
        }
        return r;
    }
}
