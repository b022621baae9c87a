package io.plumbline.internal.design.function;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Turns one number into a row of a basis. */
interface Expander {
    /** Fills the row, which arrives as the last call left it, for a finite x. */
    void expand(double x, double[] row);

    /** The suffixes 1 to n; or none for a single column, as in R. */
    static List<String> numbered(int n) {
        return n == 1
                ? List.of("")
                : IntStream.rangeClosed(1, n).mapToObj(Integer::toString).toList();
    }

    /** The basis of a variable. A missing or infinite value spreads over its row. */
    default Value.Basis over(Value.Numbers x, List<String> suffixes) {
        return new Value.Basis(suffixes, frame -> {
            double[] values = x.values().apply(frame);
            double[] row = new double[suffixes.size()];
            double[][] columns = new double[row.length][frame.rows()];
            for (int i = 0; i < frame.rows(); i++) {
                if (Double.isFinite(values[i])) {
                    expand(values[i], row);
                } else {
                    Arrays.fill(row, values[i]);
                }
                for (int j = 0; j < row.length; j++) {
                    columns[j][i] = row[j];
                }
            }
            return columns;
        });
    }
}
