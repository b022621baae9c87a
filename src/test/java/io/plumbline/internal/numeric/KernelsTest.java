package io.plumbline.internal.numeric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** Both sets of kernels, on whole numbers, whose products and sums are exact. */
class KernelsTest {
    @Property(tries = 60, seed = "10")
    void productsAreExact(
            @ForAll boolean vector,
            @ForAll @IntRange(min = 0, max = 300) int rows,
            @ForAll @IntRange(min = 1, max = 90) int width,
            @ForAll long seed) {
        Kernels kernels = vector ? Kernels.vector().orElseThrow() : new ScalarKernels();
        assertThat(kernels.name()).startsWith(vector ? "vector" : "java");
        Random random = new Random(seed);
        Matrix a = random(rows + 3, width, random);
        Matrix b = random(width, 5, random);
        Matrix upper = new Matrix(width, width);
        Matrix whole = new Matrix(width, width + 1);
        Matrix product = new Matrix(rows + 1, 5);
        kernels.addCrossProduct(a, rows, upper);
        kernels.addTransposeProduct(width, width - 1, rows, a, 0, a, 1, whole, 2);
        kernels.addProduct(rows, 5, width, -2, a, 0, b, product, 0);
        for (int j = 0; j < width; j++) {
            for (int i = 0; i < width; i++) {
                double exact = dot(rows, a.column(i), a.column(j));
                assertThat(new double[] {
                            upper.get(Math.min(i, j), Math.max(i, j)),
                            j == 0 ? exact : whole.get(i, j + 1),
                            kernels.dot(rows, a.data(), a.offset(i), a.data(), a.offset(j))
                        })
                        .containsOnly(new double[] {exact}, within(0.0));
            }
        }
        for (int i = 0; i <= rows; i++) {
            assertThat(product.get(i, 4))
                    .isCloseTo(i == rows ? 0 : -2 * dot(width, a.row(i), b.column(4)), within(0.0));
        }
    }

    private static double dot(int n, double[] x, double[] y) {
        return IntStream.range(0, n).mapToDouble(i -> x[i] * y[i]).sum();
    }

    private static Matrix random(int rows, int columns, Random random) {
        Matrix matrix = new Matrix(rows, columns);
        Arrays.setAll(matrix.data(), i -> random.nextInt(201) - 100);
        return matrix;
    }
}
