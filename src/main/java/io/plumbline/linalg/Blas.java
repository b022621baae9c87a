package io.plumbline.linalg;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.JavaBLAS;
import java.util.Arrays;

/**
 * The kernels, on netlib's Java BLAS. A system's own {@code libblas} is left alone: it may be the slow reference
 * implementation or start threads inside tasks, and it may differ from one executor to the next.
 */
public final class Blas {
    private static final BLAS NETLIB = JavaBLAS.getInstance();

    private Blas() {}

    public static double dot(int n, double[] x, int xFrom, double[] y, int yFrom) {
        return n == 0 ? 0 : NETLIB.ddot(n, x, xFrom, 1, y, yFrom, 1);
    }

    public static double dot(double[] x, double[] y) {
        return dot(x.length, x, 0, y, 0);
    }

    /** y += αx. */
    public static void axpy(int n, double alpha, double[] x, int xFrom, double[] y, int yFrom) {
        if (n > 0) {
            NETLIB.daxpy(n, alpha, x, xFrom, 1, y, yFrom, 1);
        }
    }

    /** The Euclidean length, also where the squares overflow or underflow, which netlib's does not allow for. */
    public static double norm(int n, double[] x, int from) {
        double squares = dot(n, x, from, x, from);
        if (squares > 1e-280 && squares < Double.POSITIVE_INFINITY) {
            return Math.sqrt(squares);
        }
        double largest = 0;
        for (int i = from; i < from + n; i++) {
            largest = Math.max(largest, Math.abs(x[i]));
        }
        if (largest == 0) {
            return 0;
        }
        double scaled = 0;
        for (int i = from; i < from + n; i++) {
            scaled += (x[i] / largest) * (x[i] / largest);
        }
        return largest * Math.sqrt(scaled);
    }

    public static double norm(double[] x) {
        return norm(x.length, x, 0);
    }

    /** Adds AᵀA, over the first rows of A, to the upper triangle of the sum. The lower one is left undefined. */
    public static void addCrossProduct(Matrix a, int rows, Matrix sum) {
        // netlib's dsyrk is slower than its dgemm, so the triangle is covered with panels.
        // Narrow panels waste least; wide ones reach its packed, vectorized code.
        int p = a.columns();
        int panel = p < 64 ? 3 : 24;
        for (int j = 0; j < p; j += panel) {
            int width = Math.min(panel, p - j);
            addTransposeProduct(j + width, width, rows, a, 0, a, j, sum, j);
        }
    }

    /** Sets the first rows of the product to those of AB. Columns of A beyond the rows of B are ignored. */
    public static void multiply(Matrix a, int rows, Matrix b, Matrix product) {
        Arrays.fill(product.data(), 0);
        addProduct(rows, b.columns(), b.rows(), 1, a, 0, b, product, 0);
    }

    /** C[:m, cFrom + :n] += A[:k, aFrom + :m]ᵀ B[:k, bFrom + :n]. */
    static void addTransposeProduct(
            int m, int n, int k, Matrix a, int aFrom, Matrix b, int bFrom, Matrix c, int cFrom) {
        gemm("T", m, n, k, 1, a, aFrom, b, bFrom, c, cFrom);
    }

    /** C[:m, cFrom + :n] += α A[:m, aFrom + :k] B[:k, :n]. */
    static void addProduct(int m, int n, int k, double alpha, Matrix a, int aFrom, Matrix b, Matrix c, int cFrom) {
        gemm("N", m, n, k, alpha, a, aFrom, b, 0, c, cFrom);
    }

    private static void gemm(
            String op,
            int m,
            int n,
            int k,
            double alpha,
            Matrix a,
            int aFrom,
            Matrix b,
            int bFrom,
            Matrix c,
            int cFrom) {
        if (m > 0 && n > 0 && k > 0) {
            // spotless:off
            NETLIB.dgemm(op, "N", m, n, k, alpha,
                    a.data(), a.offset(aFrom), a.rows(),
                    b.data(), b.offset(bFrom), b.rows(), 1,
                    c.data(), c.offset(cFrom), c.rows());
            // spotless:on
        }
    }
}
