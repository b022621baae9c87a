package io.plumbline.internal.numeric;

import org.jspecify.annotations.Nullable;

/**
 * Some rows of {@code [1 X Y]}, stored by columns. Column 0 is the constant, whether or not the model has an intercept.
 *
 * @param matrix holds the values in its first rows
 * @param weights one positive weight a row, or null if all are 1
 */
public record Block(Matrix matrix, int rows, double @Nullable [] weights) {
    /** Subtracts a shift from each column, in place. */
    public void subtract(double[] shift) {
        double[] data = matrix.data();
        for (int j = 0; j < shift.length; j++) {
            double amount = shift[j];
            for (int i = matrix.offset(j), end = i + rows; i < end; i++) {
                data[i] -= amount;
            }
        }
    }

    /** Multiplies each row by its own factor, in place. */
    public void scaleRows(double[] factors) {
        double[] data = matrix.data();
        for (int j = 0; j < matrix.columns(); j++) {
            for (int i = 0, from = matrix.offset(j); i < rows; i++) {
                data[from + i] *= factors[i];
            }
        }
    }

    public double weight(int row) {
        return weights == null ? 1 : weights[row];
    }

    /** The sum of the weights' logarithms, mostly from products: one for each row costs as much as a narrow Gram kernel. */
    double logWeight() {
        double sum = 0;
        double product = 1;
        for (int i = 0; i < rows; i++) {
            double next = product * weight(i);
            if (next > 1e-200 && next < 1e200) {
                product = next;
            } else {
                sum += Math.log(product) + Math.log(weight(i));
                product = 1;
            }
        }
        return sum + Math.log(product);
    }

    /**
     * A round number near the column's mean. Round, so that subtracting it is exact for counts and indicators, whose
     * cross-products then carry no error at all. For a constant column it is that constant.
     */
    double centre(int column) {
        double first = matrix.get(0, column);
        double total = 0;
        double offset = 0;
        for (int i = 0; i < rows; i++) {
            total += weight(i);
            offset += weight(i) * (matrix.get(i, column) - first);
        }
        double mean = first + offset / total;
        double spread = 0;
        for (int i = 0; i < rows; i++) {
            spread += weight(i) / total * Math.abs(matrix.get(i, column) - mean);
        }
        double grid = Math.max(Math.scalb(1.0, Math.getExponent(spread) - 2), Math.ulp(mean));
        return Math.rint(mean / grid) * grid;
    }
}
