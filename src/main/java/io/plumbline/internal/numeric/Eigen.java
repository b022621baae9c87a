package io.plumbline.internal.numeric;

import org.netlib.lapack.Dsyev;
import org.netlib.util.intW;

/** The decomposition A = U diag(values) Uᵀ of a symmetric matrix, by LAPACK's {@code dsyev}, called as in {@link Svd}. */
public record Eigen(double[] values, Matrix u) {
    /** The values ascend. */
    public static Eigen of(Matrix symmetric) {
        int n = symmetric.rows();
        Matrix u = symmetric.copy();
        double[] values = new double[n];
        double[] work = new double[64 * n + 1];
        intW info = new intW(0);
        synchronized (Svd.LAPACK) {
            Dsyev.dsyev("V", "U", n, u.data(), 0, Math.max(1, n), values, 0, work, 0, work.length, info);
        }
        if (info.val != 0) {
            throw new ArithmeticException("The eigenvalues did not converge: dsyev gave " + info.val);
        }
        return new Eigen(values, u);
    }

    /** Whether no value is negative beyond rounding. */
    public boolean isSemidefinite() {
        return values.length == 0 || values[0] >= -1e-13 * Math.abs(values[values.length - 1]);
    }

    /** F such that FFᵀ is the matrix with its negative eigenvalues set to 0. */
    public Matrix positiveRoot() {
        Matrix root = new Matrix(u.rows(), u.columns());
        for (int k = 0; k < values.length; k++) {
            Blas.axpy(u.rows(), Math.sqrt(Math.max(0, values[k])), u.data(), u.offset(k), root.data(), root.offset(k));
        }
        return root;
    }
}
