package io.plumbline.internal.numeric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.internal.engine.spark.Bytes;
import io.plumbline.testing.Expect;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every sketch must do, against cross-products in exact arithmetic. */
class SketchContractTest {
    @Property(tries = 60, seed = "1")
    void anyBlocksMergedInAnyOrderGiveTheExactCrossProducts(
            @ForAll Reduction reduction,
            @ForAll @IntRange(min = 2, max = 70) int width,
            @ForAll boolean weighted,
            @ForAll long seed) {
        Random random = new Random(seed);
        int n = 80 + random.nextInt(60);
        double[][] rows = new double[n][width];
        double[] offsets = random.doubles(width).map(u -> u < 0.3 ? 1e9 : 0).toArray();
        double[] units = random.doubles(width).map(u -> Math.pow(10, 8 * u - 2)).toArray();
        for (double[] row : rows) {
            Arrays.setAll(row, j -> j == 0 ? 1 : offsets[j] + units[j] * random.nextGaussian());
        }
        double[] weights =
                random.doubles(n).map(u -> weighted ? 0.1 + 5 * u : 1).toArray();

        List<Sketch> parts = new ArrayList<>(List.of(
                reduction.empty(width), reduction.empty(width), reduction.empty(width), reduction.empty(width)));
        for (int from = 0; from < n; ) {
            int to = Math.min(n, from + random.nextInt(40));
            parts.get(random.nextInt(3))
                    .add(block(
                            Arrays.copyOfRange(rows, from, to),
                            width,
                            weighted ? Arrays.copyOfRange(weights, from, to) : null));
            from = to;
        }
        while (parts.size() > 1) {
            Collections.shuffle(parts, random);
            parts.get(1).merge(new Bytes<Sketch>().read(Bytes.of(parts.get(0))));
            parts.remove(0);
        }
        Sketch sketch = parts.get(0);

        assertThat(sketch.rows()).isEqualTo(n);
        Expect.digits("weight", sketch.weight(), Arrays.stream(weights).sum(), 13);
        assertThat(sketch.logWeight())
                .isCloseTo(Arrays.stream(weights).map(Math::log).sum(), within(1e-11));
        int[] all = IntStream.range(0, width).toArray();
        assertFactors(sketch.factor(true), all, rows, weights, random);
        assertFactors(sketch.factor(false), Arrays.copyOfRange(all, 1, width), rows, weights, random);
        int[] some = IntStream.concat(IntStream.of(0), IntStream.iterate(width - 1, j -> j > 0, j -> j - 2))
                .toArray();
        assertFactors(sketch.select(some).factor(true), some, rows, weights, random);
    }

    @ParameterizedTest
    @EnumSource
    void mergingLeavesTheOtherSketchAlone(Reduction reduction) {
        Sketch big = reduction.empty(2);
        big.add(block(new double[][] {{1, 5}, {1, 7}, {1, 12}}, 2, null));
        Sketch small = reduction.empty(2);
        small.add(block(new double[][] {{1, 100}, {1, 103}}, 2, null));
        byte[] before = Bytes.of(small);
        big.merge(small);
        assertThat(Bytes.of(small)).isEqualTo(before);
    }

    @ParameterizedTest
    @EnumSource
    void aConstantColumnHasNoLengthAtAll(Reduction reduction) {
        Sketch sketch = reduction.empty(2);
        sketch.add(block(new double[][] {{1, 0.1}, {1, 0.1}, {1, 0.1}}, 2, new double[] {0.3, 0.7, 1.9}));
        assertThat(sketch.factor(true).reducedLength()[1]).isZero();
    }

    @ParameterizedTest
    @ValueSource(doubles = {Double.MIN_VALUE, 1e-150, 0.3, 1, 7, 1e199, 1e300})
    void weightsOfAnySizeGiveTheSumOfTheirLogarithms(double weight) {
        double[] weights = new double[1000];
        Arrays.setAll(weights, i -> i % 3 == 0 ? 2 : weight);
        Expect.digits(
                "log weight",
                new Block(new Matrix(1000, 1), 1000, weights).logWeight(),
                334 * Math.log(2) + 666 * Math.log(weight),
                13);
    }

    /** Checks some elements of RᵀR. Columns that are nearly parallel, as unshifted ones can be, get Gram's leeway. */
    private static void assertFactors(
            Triangle triangle, int[] columns, double[][] rows, double[] weights, Random random) {
        Matrix products = triangle.r().crossProduct();
        double tolerance = triangle.intercept() || triangle.reduction() == Reduction.TSQR ? 1e-13 : 1e-6;
        for (int sample = 0; sample < 30; sample++) {
            int a = random.nextInt(columns.length);
            int b = sample % 3 == 0 ? a : random.nextInt(columns.length);
            BigDecimal exact = BigDecimal.ZERO;
            for (int i = 0; i < rows.length; i++) {
                exact = exact.add(shifted(rows[i][columns[a]], triangle.shift()[a])
                        .multiply(shifted(rows[i][columns[b]], triangle.shift()[b]))
                        .multiply(new BigDecimal(weights[i])));
            }
            assertThat(products.get(a, b))
                    .isCloseTo(
                            exact.doubleValue(),
                            within(tolerance * triangle.reducedLength()[a] * triangle.reducedLength()[b]));
        }
    }

    private static BigDecimal shifted(double value, double shift) {
        return new BigDecimal(value).subtract(new BigDecimal(shift));
    }

    private static Block block(double[][] rows, int width, double[] weights) {
        return new Block(Matrix.ofColumns(width, List.of(rows)).transpose(), rows.length, weights);
    }
}
