package io.plumbline;

import io.plumbline.table.Table;
import java.io.Serializable;

/**
 * One row of the table {@code coefficients}. What is undefined is NaN, such as all but the estimate under shrinkage.
 *
 * @param statistic the estimate over its standard error, which has a t distribution, or a normal one under a known dispersion, if the true value is 0
 * @param confidenceLow with {@code confidenceHigh}, the confidence interval at the job's level
 * @param aliased whether earlier columns explain this one, so that the data cannot tell its coefficient
 */
public record Coefficient(
        String response,
        String term,
        double estimate,
        double standardError,
        double statistic,
        double pValue,
        double confidenceLow,
        double confidenceHigh,
        boolean aliased)
        implements Serializable {
    static Coefficient of(Table table, int row) {
        return new Coefficient(
                table.text(row, "response"),
                table.text(row, "term"),
                table.number(row, "estimate"),
                table.number(row, "std_error"),
                table.number(row, "statistic"),
                table.number(row, "p_value"),
                table.number(row, "conf_low"),
                table.number(row, "conf_high"),
                Boolean.TRUE.equals(table.get(row, "aliased")));
    }
}
