package io.plumbline.sketch;

import java.util.Arrays;
import io.plumbline.linalg.Blas;
import io.plumbline.linalg.Cholesky;
import io.plumbline.linalg.Matrix;

/** Keeps the cross-products ZᵀZ of the shifted columns, and factors them by Cholesky. */
final class GramSketch extends Sketch {
    private static final long serialVersionUID = 1L;

    /** Below this, a sum of squares may have lost digits to underflow. */
    private static final double TINY = 1e-280;

    GramSketch(int width) {
        super(width);
    }

    @Override
    public Reduction reduction() {
        return Reduction.GRAM;
    }

    @Override
    void reduce(Matrix matrix, int count) {
        Blas.addCrossProduct(matrix, count, upper);
        for (int j = 0; j < width(); j++) {
            if (upper.get(j, j) < TINY && Blas.norm(count, matrix.data(), matrix.offset(j)) != 0) {
                markUnderflow(j);
            }
        }
    }

    @Override
    void combine(Sketch other) {
        upper.add(other.upper);
    }

    @Override
    void translate(double[] amounts) {
        double[] sums = upper.row(0);
        for (int j = 1; j < width(); j++) {
            double moved = sums[j] + sums[0] * amounts[j];
            for (int i = 0; i <= j; i++) {
                upper.add(i, j, amounts[i] * moved + sums[i] * amounts[j]);
            }
            if (amounts[j] != 0 && upper.get(j, j) < TINY) {
                markUnderflow(j);
            }
        }
    }

    @Override
    void project(ColumnMap map, Sketch target) {
        double[] products = new double[width()];
        for (int j = 0; j < target.width(); j++) {
            ColumnMap.Combination column = map.columns().get(j);
            Arrays.setAll(products, i -> column.of(source -> upper.get(Math.min(i, source), Math.max(i, source))));
            for (int i = 0; i <= j; i++) {
                target.upper.set(i, j, map.columns().get(i).of(source -> products[source]));
            }
        }
    }

    @Override
    Matrix triangle(int from) {
        return Cholesky.factor(from == 0 ? upper : upper.slice(from, width(), from, width()));
    }

    @Override
    double length(int column) {
        return Math.sqrt(upper.get(column, column));
    }

    @Override
    public double sumOfSquares(double[] combination) {
        double sum = 0;
        for (int j = 0; j < width(); j++) {
            if (combination[j] != 0) {
                sum += combination[j] * (2 * Blas.dot(j, upper.data(), upper.offset(j), combination, 0) + upper.get(j, j) * combination[j]);
            }
        }
        return Math.max(0, sum);
    }

    /** Unmarked, a column of tiny values would pass for a constant one. */
    private void markUnderflow(int column) {
        upper.set(column, column, Double.NaN);
    }
}
