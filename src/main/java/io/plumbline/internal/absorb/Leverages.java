package io.plumbline.internal.absorb;

import io.plumbline.internal.design.ModelFrame;
import io.plumbline.internal.numeric.Cholesky;
import io.plumbline.internal.numeric.LeastSquares;
import io.plumbline.internal.numeric.Matrix;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Triangle;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * dᵀ(DᵀWD)⁻d: what the absorbed factors add to the leverage of a row of weight 1.
 *
 * @param inverse a generalized one; or, for one factor, a single column with its diagonal
 */
public record Leverages(Matrix inverse) implements Serializable {
    /** For several factors, since that takes a dense matrix. */
    public static final int MOST_LEVELS = 2_000;

    static Leverages ofOneFactor(double[] weights) {
        return new Leverages(Matrix.ofColumns(
                weights.length,
                List.of(Arrays.stream(weights).map(weight -> 1 / weight).toArray())));
    }

    static Leverages of(CrossTable table, double[] weights) {
        double[] lengths = Arrays.stream(weights).map(Math::sqrt).toArray();
        LeastSquares squares = new LeastSquares(
                new Triangle(
                        Cholesky.factor(table.dense(weights)),
                        new double[lengths.length],
                        lengths,
                        lengths,
                        false,
                        Reduction.GRAM,
                        Long.MAX_VALUE),
                lengths.length);
        List<double[]> root = IntStream.range(0, squares.rank())
                .mapToObj(k -> squares.scatter(squares.inverse().column(k)))
                .toList();
        return new Leverages(Matrix.ofColumns(lengths.length, root).transpose().crossProduct());
    }

    public double of(ModelFrame rows, int row) {
        int[][] codes = rows.effects();
        double sum = 0;
        for (int[] one : codes) {
            for (int[] other : codes) {
                sum += inverse.get(one[row], codes.length == 1 ? 0 : other[row]);
            }
        }
        return sum;
    }
}
