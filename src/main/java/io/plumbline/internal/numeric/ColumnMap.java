package io.plumbline.internal.numeric;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** New columns as sparse linear combinations of old ones. Column 0, the constant, must map to itself. */
public record ColumnMap(List<Combination> columns) {
    public record Combination(int[] sources, double[] weights) {
        public static Combination of(int source) {
            return new Combination(new int[] {source}, new double[] {1});
        }

        double of(IntToDoubleFunction old) {
            double sum = 0;
            for (int k = 0; k < sources.length; k++) {
                sum += weights[k] * old.applyAsDouble(sources[k]);
            }
            return sum;
        }
    }

    public static ColumnMap selecting(int... chosen) {
        return new ColumnMap(Arrays.stream(chosen).mapToObj(Combination::of).toList());
    }

    /** Whether it leaves so many columns as they are. */
    boolean isIdentity(int width) {
        boolean same = columns.size() == width;
        for (int j = 0; same && j < width; j++) {
            Combination column = columns.get(j);
            same = column.sources.length == 1 && column.sources[0] == j && column.weights[0] == 1;
        }
        return same;
    }

    /** The new columns, for the first rows of a matrix of the old. */
    public Matrix apply(Matrix old, int rows) {
        Matrix mapped = new Matrix(rows, columns.size());
        for (int j = 0; j < columns.size(); j++) {
            Combination column = columns.get(j);
            for (int k = 0; k < column.sources.length; k++) {
                Blas.axpy(
                        rows,
                        column.weights[k],
                        old.data(),
                        old.offset(column.sources[k]),
                        mapped.data(),
                        mapped.offset(j));
            }
        }
        return mapped;
    }
}
