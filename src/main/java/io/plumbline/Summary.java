package io.plumbline;

import io.plumbline.table.Table;
import java.io.Serializable;

/**
 * The main statistics in one response's row of the table {@code summary}. What is undefined is NaN.
 *
 * @param observations the rows that were fitted, or the sum of their frequency weights
 * @param sigma the residual standard error
 * @param statistic the classical F of all terms together, and {@code pValue} its tail
 */
public record Summary(
        String response,
        long observations,
        double residualDegreesOfFreedom,
        double rSquared,
        double adjustedRSquared,
        double sigma,
        double statistic,
        double pValue,
        double logLikelihood,
        double aic,
        double bic)
        implements Serializable {
    static Summary of(Table table, int row) {
        return new Summary(
                table.text(row, "response"),
                (long) table.number(row, "nobs"),
                table.number(row, "df_residual"),
                table.number(row, "r_squared"),
                table.number(row, "adj_r_squared"),
                table.number(row, "sigma"),
                table.number(row, "statistic"),
                table.number(row, "p_value"),
                table.number(row, "log_lik"),
                table.number(row, "aic"),
                table.number(row, "bic"));
    }
}
