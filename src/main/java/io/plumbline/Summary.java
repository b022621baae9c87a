package io.plumbline;

import io.plumbline.table.Table;
import java.io.Serializable;

/**
 * The main statistics in one response's row of the table {@code summary}. What is undefined is NaN: for a
 * generalized linear model, that includes R² and {@code sigma}.
 *
 * @param observations the rows that were fitted, or the sum of their frequency weights
 * @param sigma the residual standard error
 * @param statistic the classical test of all terms together, and {@code pValue} its tail: F, or the likelihood ratio's χ²
 *     under a known dispersion
 * @param deviance for a linear model, the residual sum of squares
 * @param nullDeviance that of the model without predictors
 * @param dispersion the factor of the family's variance; for a linear model, the square of {@code sigma}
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
        double bic,
        double deviance,
        double nullDeviance,
        double dispersion)
        implements Serializable {
    static Summary of(Table table, int row) {
        // A model of format version 1 may have no columns for the deviance.
        boolean deviances = table.columnNames().contains("deviance");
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
                table.number(row, "bic"),
                table.number(row, deviances ? "deviance" : "rss"),
                table.number(row, deviances ? "null_deviance" : "tss"),
                deviances ? table.number(row, "dispersion") : Math.pow(table.number(row, "sigma"), 2));
    }
}
