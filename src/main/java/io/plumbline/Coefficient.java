package io.plumbline;

import static io.plumbline.internal.common.ColumnNames.ALIASED;
import static io.plumbline.internal.common.ColumnNames.CONF_HIGH;
import static io.plumbline.internal.common.ColumnNames.CONF_LOW;
import static io.plumbline.internal.common.ColumnNames.ESTIMATE;
import static io.plumbline.internal.common.ColumnNames.P_VALUE;
import static io.plumbline.internal.common.ColumnNames.RESPONSE;
import static io.plumbline.internal.common.ColumnNames.STATISTIC;
import static io.plumbline.internal.common.ColumnNames.STD_ERROR;
import static io.plumbline.internal.common.ColumnNames.TERM;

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
                table.text(row, RESPONSE),
                table.text(row, TERM),
                table.number(row, ESTIMATE),
                table.number(row, STD_ERROR),
                table.number(row, STATISTIC),
                table.number(row, P_VALUE),
                table.number(row, CONF_LOW),
                table.number(row, CONF_HIGH),
                Boolean.TRUE.equals(table.get(row, ALIASED)));
    }
}
