package io.plumbline.internal.numeric;

import java.util.Optional;
import java.util.SplittableRandom;
import org.netlib.lapack.Dgesvd;
import org.netlib.util.intW;

/**
 * The thin singular value decomposition A = U diag(values) Vᵀ: by Breeze where that is faster, and otherwise by
 * LAPACK's {@code dgesvd}.
 *
 * @param values in descending order
 */
public record Svd(Matrix u, double[] values, Matrix v) {
    /** Held during a call to LAPACK, because the translated Fortran keeps its machine constants in static fields. */
    static final Object LAPACK = new Object();

    private static final int POWER_STEPS = 40;

    /**
     * From here on Breeze takes half the time, which saves over a second for each decomposition. Loading it takes three
     * to four seconds, and up to 200 columns it saves next to nothing.
     */
    static final int WIDE = 500;

    public static Svd of(Matrix a) {
        synchronized (LAPACK) {
            Optional<Svd> fast = suitsBreeze(a) ? BreezeLoader.ALGEBRA.svd(a) : Optional.empty();
            return fast.orElseGet(() -> byQrIteration(a));
        }
    }

    /** Breeze takes a workspace of 7k² numbers, which the check of a fit's memory does not count. */
    private static boolean suitsBreeze(Matrix a) {
        long k = Math.min(a.rows(), a.columns());
        long room = Math.min(Runtime.getRuntime().maxMemory() / 10 / Double.BYTES, Integer.MAX_VALUE / 2);
        return k >= WIDE && 7 * k * k <= room;
    }

    private static Svd byQrIteration(Matrix a) {
        int k = Math.min(a.rows(), a.columns());
        Matrix u = new Matrix(a.rows(), k);
        Matrix vt = new Matrix(k, a.columns());
        double[] values = decompose("S", a, u, vt);
        return new Svd(u, values, vt.transpose());
    }

    /** The singular values alone. Breeze always finds the vectors too, and takes three to four times as long. */
    public static double[] valuesOf(Matrix a) {
        return Jacobi.singularValues(a).orElseGet(() -> {
            synchronized (LAPACK) {
                return decompose("N", a, new Matrix(a.rows(), 1), new Matrix(1, a.columns()));
            }
        });
    }

    /** An estimate from below of the largest singular value, by power iteration: O(p²), and good to a few percent. */
    public static double estimateLargest(Matrix a) {
        double[] data = a.data();
        SplittableRandom random = new SplittableRandom(1);
        double[] v = new double[a.columns()];
        // The matrices are triangular, and too large for a cache if they matter. So a step reads the triangle once.
        int[] heights = new int[a.columns()];
        for (int j = 0; j < heights.length; j++) {
            v[j] = random.nextDouble(-1, 1);
            heights[j] = a.rows();
            while (heights[j] > 0 && a.get(heights[j] - 1, j) == 0) {
                heights[j]--;
            }
        }
        double[] image = a.times(v);
        double[] unit = new double[a.rows()];
        double length = Blas.norm(image);
        for (int step = 1; step < POWER_STEPS && length != 0; step++) {
            for (int i = 0; i < unit.length; i++) {
                unit[i] = image[i] / length;
                image[i] = 0;
            }
            for (int j = 0; j < heights.length; j++) {
                v[j] = Blas.dot(heights[j], data, a.offset(j), unit, 0);
                Blas.axpy(heights[j], v[j], data, a.offset(j), image, 0);
            }
            length = Blas.norm(image);
        }
        return length == 0 ? 0 : length / Blas.norm(v);
    }

    private static double[] decompose(String job, Matrix a, Matrix u, Matrix vt) {
        int m = a.rows();
        int n = a.columns();
        double[] values = new double[Math.min(m, n)];
        if (values.length == 0) {
            return values;
        }
        double[] work = new double[64 * (m + n)];
        intW info = new intW(0);
        // Not through netlib's wrapper, which looks for a native library and prints an error where there is none.
        // spotless:off
        Dgesvd.dgesvd(job, job, m, n, a.copy().data(), 0, m, values, 0,
                u.data(), 0, m, vt.data(), 0, vt.rows(), work, 0, work.length, info);
        // spotless:on
        if (info.val != 0) {
            throw new ArithmeticException("The singular value decomposition did not converge: dgesvd gave " + info.val);
        }
        return values;
    }
}
