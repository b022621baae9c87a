package io.plumbline.internal.numeric;

import java.util.Arrays;
import java.util.Optional;

/**
 * The singular values of a tiny matrix, by rotating its columns until they are orthogonal (Hestenes, 1958). A call to
 * the Java LAPACK costs more than that before it starts, and holds a lock that all of an executor's groups would wait for.
 */
final class Jacobi {
    private static final int WIDEST = 10;
    private static final int MOST_SWEEPS = 20;
    private static final double ORTHOGONAL = 1e-15;

    private Jacobi() {}

    /** In descending order; empty if the matrix is not tiny and square, or its squares are out of range. */
    static Optional<double[]> singularValues(Matrix matrix) {
        int n = matrix.columns();
        if (n > WIDEST || matrix.rows() != n) {
            return Optional.empty();
        }
        double[] a = matrix.data().clone();
        for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
            boolean done = true;
            for (int j = 1; j < n; j++) {
                for (int i = 0; i < j; i++) {
                    double first = Blas.dot(n, a, i * n, a, i * n);
                    double second = Blas.dot(n, a, j * n, a, j * n);
                    double product = Blas.dot(n, a, i * n, a, j * n);
                    if (!(Math.min(first, second) > 1e-100 && Math.max(first, second) < 1e100)) {
                        return Optional.empty();
                    }
                    if (product * product > ORTHOGONAL * ORTHOGONAL * first * second) {
                        rotate(a, n, i * n, j * n, (second - first) / (2 * product));
                        done = false;
                    }
                }
            }
            if (done) {
                double[] values = new double[n];
                Arrays.setAll(values, j -> -Blas.norm(n, a, j * n));
                Arrays.sort(values);
                Arrays.setAll(values, j -> -values[j]);
                return Optional.of(values);
            }
        }
        return Optional.empty();
    }

    /** Rotates two columns by the smaller angle whose double has this cotangent. */
    private static void rotate(double[] a, int n, int first, int second, double cotangent) {
        double tangent = Math.copySign(1, cotangent) / (Math.abs(cotangent) + Math.sqrt(1 + cotangent * cotangent));
        double cosine = 1 / Math.sqrt(1 + tangent * tangent);
        for (int k = 0; k < n; k++) {
            double x = a[first + k];
            double y = a[second + k];
            a[first + k] = cosine * (x - tangent * y);
            a[second + k] = cosine * (y + tangent * x);
        }
    }
}
