package io.plumbline.internal.numeric;

import java.util.Arrays;

/**
 * A block in which some columns are mostly zero, and are held row by row without their zeros.
 *
 * @param dense the other columns, the constant first, with the weights
 * @param denseColumns the position of each of those in the whole block
 * @param rowStarts where each row's entries start in {@code columns} and {@code values}, and where the last one's end
 * @param columns positions in the whole block, in any order within a row
 */
public record SparseBlock(Block dense, int[] denseColumns, int[] rowStarts, int[] columns, double[] values) {
    /** Collects entries column by column. */
    public static final class Builder {
        private int[] rows = new int[1 << 12];
        private int[] columns = new int[rows.length];
        private double[] values = new double[rows.length];
        private int size;

        public void add(int row, int column, double value) {
            if (size == rows.length) {
                rows = Arrays.copyOf(rows, 2 * size);
                columns = Arrays.copyOf(columns, 2 * size);
                values = Arrays.copyOf(values, 2 * size);
            }
            rows[size] = row;
            columns[size] = column;
            values[size++] = value;
        }

        /** Sorts the entries by row, and empties this builder. */
        public SparseBlock build(Block dense, int[] denseColumns) {
            int[] starts = new int[dense.rows() + 1];
            for (int e = 0; e < size; e++) {
                starts[rows[e] + 1]++;
            }
            for (int i = 0; i < dense.rows(); i++) {
                starts[i + 1] += starts[i];
            }
            int[] next = starts.clone();
            SparseBlock block = new SparseBlock(dense, denseColumns, starts, new int[size], new double[size]);
            for (int e = 0; e < size; e++) {
                int position = next[rows[e]]++;
                block.columns[position] = columns[e];
                block.values[position] = values[e];
            }
            size = 0;
            return block;
        }
    }

    /** The weighted sum of squares of a combination of the shifted columns. Destroys the dense ones. */
    public double sumOfSquares(double[] combination, double[] shift) {
        double[] sparseShift = shift.clone();
        Arrays.stream(denseColumns).forEach(column -> sparseShift[column] = 0);
        dense.subtract(
                Arrays.stream(denseColumns).mapToDouble(column -> shift[column]).toArray());
        double[] sums = dense.matrix()
                .times(Arrays.stream(denseColumns)
                        .mapToDouble(column -> combination[column])
                        .toArray());
        double constant = Blas.dot(sparseShift, combination);
        double total = 0;
        for (int i = 0; i < dense.rows(); i++) {
            double sum = sums[i] - constant;
            for (int e = rowStarts[i]; e < rowStarts[i + 1]; e++) {
                sum += values[e] * combination[columns[e]];
            }
            total += dense.weight(i) * sum * sum;
        }
        return total;
    }
}
