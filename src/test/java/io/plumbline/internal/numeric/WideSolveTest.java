package io.plumbline.internal.numeric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Solves of many panels, on whole numbers that were built from their answers. */
class WideSolveTest {
    private static final int WIDTH = 331;

    /** Diagonal elements that are powers of 2 keep every step exact. */
    @ParameterizedTest
    @ValueSource(ints = {1, 47, 48, 49, 97, 230})
    void choleskyFindsTheFactorWithItsZeroRows(int p) {
        Random random = new Random(p);
        Matrix r = new Matrix(p, p);
        for (int i = 0; i < p; i++) {
            for (int j = i; j < p && i % 24 != 23 && i != 48; j++) {
                r.set(i, j, j == i ? 1 << random.nextInt(3) : random.nextInt(7) - 3);
            }
        }
        Matrix a = r.crossProduct();
        for (int j = 0; j < p; j++) {
            Arrays.fill(a.data(), a.offset(j) + j + 1, a.offset(j) + p, Double.NaN);
        }

        assertThat(Cholesky.factor(a).data()).containsExactly(r.data(), within(0.0));
    }

    @ParameterizedTest
    @EnumSource
    void laterColumnsAreAliasedAndTheOthersGetTheirCoefficients(Reduction reduction) {
        Matrix x = design(700);
        int[] aliased = {30, 199, 203, 204, 249, 250, 298, WIDTH - 1};
        for (int j : aliased) {
            combine(x, j, j - 1, 2, j / 2);
        }

        check(reduction, x, aliased);
    }

    /** Only the errors of the two large columns explain what remains of their difference, which a batch does not foresee. */
    @Test
    void soIsTheSmallDifferenceOfLargeColumns() {
        Matrix x = design(700);
        int[] aliased = {210, 213, 216, 217, 260, 300};
        for (int j : aliased) {
            int large = j - 150;
            for (int i = 0; i < x.rows(); i++) {
                x.set(i, large, 1_000_003 * x.get(i, large));
                x.set(i, large + 10, x.get(i, large) + x.get(i, j));
            }
        }

        LeastSquares fit = new LeastSquares(sketch(Reduction.TSQR, x).factor(true), WIDTH);

        assertThat(fit.aliased()).containsExactly(aliased);
        Matrix nullSpace = fit.nullSpace();
        for (int k = 0; k < aliased.length; k++) {
            double[] expected = new double[WIDTH];
            expected[aliased[k]] = 1;
            expected[aliased[k] - 150] = 1;
            expected[aliased[k] - 140] = -1;
            // The constant's element depends on the shifts.
            expected[0] = nullSpace.get(0, k);
            assertThat(nullSpace.column(k)).containsExactly(expected, within(1e-7));
        }
    }

    @Test
    void noMoreColumnsAreKeptThanThereAreRows() {
        LeastSquares fit = new LeastSquares(sketch(Reduction.TSQR, design(270)).factor(true), WIDTH);

        assertThat(fit.kept()).containsExactly(IntStream.range(0, 270).toArray());
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "1, 320", "100, 70", "200, 131", "330, 1"})
    void aRunOfColumnsExplainsWhatTheResidualsGainWithoutIt(int from, int count) {
        Sketch sketch = sketch(Reduction.TSQR, design(400));
        LeastSquares fit = new LeastSquares(sketch.factor(true), WIDTH);
        int[] others = IntStream.rangeClosed(0, WIDTH)
                .filter(j -> j < from || j >= from + count)
                .toArray();
        LeastSquares without = new LeastSquares(sketch.select(others).factor(true), WIDTH - count);

        assertThat(Math.hypot(fit.explainedLast(from, count)[0], fit.residualNorm(0)))
                .isCloseTo(without.residualNorm(0), within(1e-11));
    }

    private static void check(Reduction reduction, Matrix x, int[] aliased) {
        double[] truth = new double[WIDTH + 1];
        Arrays.setAll(truth, j -> j == WIDTH || Arrays.binarySearch(aliased, j) >= 0 ? 0 : j % 7 - 3);
        x.setColumn(WIDTH, x.times(truth));

        LeastSquares fit = new LeastSquares(sketch(reduction, x).factor(true), WIDTH);

        assertThat(fit.aliased()).containsExactly(aliased);
        assertThat(fit.scatter(Solution.of(fit, 0).rounded()))
                .containsExactly(Arrays.copyOf(truth, WIDTH), within(1e-11));
        Matrix product = fit.r().times(fit.inverse());
        IntStream.range(0, fit.rank()).forEach(k -> product.add(k, k, -1));
        assertThat(Blas.norm(product.data())).isLessThan(1e-12);
        assertThat(Blas.norm(fit.triangle()
                        .r()
                        .slice(0, WIDTH, 0, WIDTH)
                        .times(fit.nullSpace())
                        .data()))
                .isLessThan(1e-4);
    }

    /** The constant, predictors and room for a response. */
    private static Matrix design(int rows) {
        Random random = new Random(rows);
        Matrix x = new Matrix(rows, WIDTH + 1);
        Arrays.setAll(x.data(), i -> i < rows ? 1 : random.nextInt(21) - 10);
        return x;
    }

    private static void combine(Matrix x, int target, int first, int times, int second) {
        for (int i = 0; i < x.rows(); i++) {
            x.set(i, target, x.get(i, first) + times * x.get(i, second));
        }
    }

    private static Sketch sketch(Reduction reduction, Matrix x) {
        Sketch sketch = reduction.empty(x.columns());
        sketch.add(new Block(x.copy(), x.rows(), null));
        return sketch;
    }
}
