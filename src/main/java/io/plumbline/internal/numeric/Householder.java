package io.plumbline.internal.numeric;

import java.util.Arrays;

/**
 * Householder QR that keeps only R.
 *
 * <p>{@link #update} is the factorization of a triangle on top of a rectangle, LAPACK's {@code dtpqrt}, which is newer
 * than the LAPACK that ships with Spark. Panels of reflections are applied together, by matrix products (Schreiber and
 * Van Loan, 1989). Breeze's QR takes two to five times as long as {@link #triangle}, from 50 to 800 columns.
 */
public final class Householder {
    private static final int PANEL = 24;

    private Householder() {}

    /** The square, upper triangular R with RᵀR = AᵀA. Destroys A. */
    public static Matrix triangle(Matrix a) {
        Matrix r = new Matrix(a.columns(), a.columns());
        update(r, a, a.rows());
        return r;
    }

    /** Replaces the triangle R with that of R stacked on the first rows of A. Destroys those rows. */
    public static void update(Matrix r, Matrix a, int rows) {
        int p = r.columns();
        for (int from = 0; from < p; ) {
            // A short remainder is not worth a matrix product.
            int to = p - from <= 2 * PANEL ? p : from + PANEL;
            double[] tau = new double[to - from];
            for (int j = from; j < to; j++) {
                tau[j - from] = reflect(r, j, a, 0, rows, j, to);
            }
            if (to < p) {
                applyPanel(r, a, rows, from, tau);
            }
            from = to;
        }
    }

    /** Zeroes a column of A below the pivot row, and updates the columns after it. Trailing zeros cost nothing. */
    public static void eliminate(Matrix a, int pivotRow, int column) {
        int lastRow = a.rows() - 1;
        while (lastRow > pivotRow && a.get(lastRow, column) == 0) {
            lastRow--;
        }
        reflect(a, pivotRow, a, pivotRow + 1, lastRow - pivotRow, column, a.columns());
        Arrays.fill(a.data(), a.offset(column) + pivotRow + 1, a.offset(column) + lastRow + 1, 0);
    }

    /**
     * Reflects n rows of column j of {@code tail} into one element of {@code head}, and applies I − τvvᵀ to the columns
     * up to {@code end}. Leaves v, without its leading 1, in place of those rows, and returns τ.
     */
    private static double reflect(Matrix head, int headRow, Matrix tail, int tailRow, int n, int j, int end) {
        double[] data = tail.data();
        int v = tail.offset(j) + tailRow;
        double length = Blas.norm(n, data, v);
        if (length < Double.MIN_NORMAL) {
            return 0;
        }
        double alpha = head.get(headRow, j);
        double beta = -Math.copySign(hypot(alpha, length), alpha);
        double tau = (beta - alpha) / beta;
        double scale = 1 / (alpha - beta);
        for (int i = v; i < v + n; i++) {
            data[i] *= scale;
        }
        head.set(headRow, j, beta);
        for (int k = j + 1; k < end; k++) {
            int column = tail.offset(k) + tailRow;
            double step = tau * (head.get(headRow, k) + Blas.dot(n, data, v, data, column));
            head.add(headRow, k, -step);
            Blas.axpy(n, -step, data, v, data, column);
        }
        return tau;
    }

    /** {@link Math#hypot} is slow, and needed only at the ends of the range. */
    private static double hypot(double a, double b) {
        double squares = a * a + b * b;
        return squares > 1e-280 && squares < Double.POSITIVE_INFINITY ? Math.sqrt(squares) : Math.hypot(a, b);
    }

    /** Applies a panel's reflections to the columns after it. */
    private static void applyPanel(Matrix r, Matrix a, int rows, int from, double[] tau) {
        int width = tau.length;
        int rest = r.columns() - from - width;
        // One product gives both VᵀV and VᵀA.
        Matrix products = new Matrix(width, width + rest);
        Blas.KERNELS.addTransposeProduct(width, width + rest, rows, a, from, a, from, products, 0);
        Matrix steps = new Matrix(width, rest);
        for (int k = 0; k < rest; k++) {
            int column = from + width + k;
            for (int i = 0; i < width; i++) {
                double sum = r.get(from + i, column) + products.get(i, width + k);
                for (int earlier = 0; earlier < i; earlier++) {
                    sum -= products.get(earlier, i) * steps.get(earlier, k);
                }
                steps.set(i, k, tau[i] * sum);
                r.add(from + i, column, -steps.get(i, k));
            }
        }
        Blas.KERNELS.addProduct(rows, rest, width, -1, a, from, steps, a, from + width);
    }
}
