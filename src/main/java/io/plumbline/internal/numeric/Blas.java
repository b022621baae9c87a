package io.plumbline.internal.numeric;

import java.util.Arrays;

/**
 * Vector and matrix products. A system's own {@code libblas} is left alone: it may be the slow reference implementation
 * or start threads inside tasks, and it may differ from one executor to the next.
 */
public final class Blas {
    static final Kernels KERNELS = Kernels.best();
    private static final String NAME = KERNELS.name();

    private Blas() {}

    /** Which kernels this JVM runs. */
    public static String kernel() {
        return NAME;
    }

    public static double dot(int n, double[] x, int xFrom, double[] y, int yFrom) {
        return KERNELS.dot(n, x, xFrom, y, yFrom);
    }

    public static double dot(double[] x, double[] y) {
        return dot(x.length, x, 0, y, 0);
    }

    /** y += αx. */
    public static void axpy(int n, double alpha, double[] x, int xFrom, double[] y, int yFrom) {
        KERNELS.axpy(n, alpha, x, xFrom, y, yFrom);
    }

    /** The Euclidean length, also where the squares overflow or underflow. */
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
        KERNELS.addCrossProduct(a, rows, sum);
    }

    /** Sets the first rows of the product to those of AB. Columns of A beyond the rows of B are ignored. */
    public static void multiply(Matrix a, int rows, Matrix b, Matrix product) {
        Arrays.fill(product.data(), 0);
        KERNELS.addProduct(rows, b.columns(), b.rows(), 1, a, 0, b, product, 0);
    }
}
