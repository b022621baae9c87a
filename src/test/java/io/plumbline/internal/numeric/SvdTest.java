package io.plumbline.internal.numeric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Both decompositions, on matrices that are built from their singular values. */
class SvdTest {
    /** Divide and conquer starts above 25 columns. Balanced factors repeat values, and aliased columns give zeros. */
    @ParameterizedTest
    @CsvSource({
        "1, 1, 1",
        "2, 2, 1",
        "4, 4, 1e-40",
        "5, 5, 1e200",
        "6, 6, 1e-200",
        "10, 10, 1",
        "61, 60, 1",
        "60, 61, 1e-200",
        "150, 40, 1e200",
        "40, 150, 1",
        "120, 120, 1"
    })
    void findsTheValuesThatAMatrixWasBuiltFrom(int rows, int columns, double scale) {
        int k = Math.min(rows, columns);
        for (IntToDoubleFunction shape : new IntToDoubleFunction[] {
            i -> 1 - (double) i / k, i -> Math.pow(1e-12, (double) i / k), i -> i == 0 ? 1 : i < k / 2 ? 0.5 : 0
        }) {
            double[] values = new double[k];
            Arrays.setAll(values, i -> scale * shape.applyAsDouble(i));
            Matrix a = withValues(rows, columns, values);
            double[] before = a.data().clone();

            check(Svd.of(a), a, values);
            check(BreezeLoader.ALGEBRA.svd(a).orElseThrow(), a, values);
            assertThat(Svd.valuesOf(a)).containsExactly(values, within(1e-14 * scale));
            if (scale > 1e-100 && scale < 1e100) {
                assertThat(Svd.estimateLargest(a)).isBetween(0.97 * scale, (1 + 1e-14) * scale);
            }
            assertThat(a.data()).isEqualTo(before);
        }
    }

    private static void check(Svd svd, Matrix a, double[] values) {
        assertThat(svd.values()).containsExactly(values, within(1e-14 * values[0]));
        Matrix identity = diagonal(values.length, values.length, i -> 1);
        assertThat(distance(svd.u().crossProduct(), identity)).isLessThanOrEqualTo(1e-13);
        assertThat(distance(svd.v().crossProduct(), identity)).isLessThanOrEqualTo(1e-13);
        Matrix product = svd.u()
                .times(diagonal(values.length, values.length, i -> svd.values()[i]))
                .times(svd.v().transpose());
        assertThat(distance(product, a)).isLessThanOrEqualTo(1e-14 * values[0]);
    }

    /** The largest difference, or NaN. AssertJ would take far longer over so many entries than the decomposition does. */
    private static double distance(Matrix a, Matrix b) {
        assertThat(a.data().length).isEqualTo(b.data().length);
        return IntStream.range(0, a.data().length)
                .mapToDouble(i -> Math.abs(a.data()[i] - b.data()[i]))
                .reduce(0, Math::max);
    }

    private static Matrix withValues(int rows, int columns, double[] values) {
        Random random = new Random(1);
        Matrix a = diagonal(rows, columns, i -> values[i]);
        for (int side = 0; side < 6; side++) {
            double[] v = random.doubles(a.rows(), -1, 1).toArray();
            double[] along = a.transposeTimes(v);
            for (int j = 0; j < a.columns(); j++) {
                // A reflection, which keeps the singular values.
                Blas.axpy(v.length, -2 * along[j] / Blas.dot(v, v), v, 0, a.data(), a.offset(j));
            }
            a = a.transpose();
        }
        return a;
    }

    private static Matrix diagonal(int rows, int columns, IntToDoubleFunction value) {
        Matrix a = new Matrix(rows, columns);
        for (int i = 0; i < Math.min(rows, columns); i++) {
            a.set(i, i, value.applyAsDouble(i));
        }
        return a;
    }
}
