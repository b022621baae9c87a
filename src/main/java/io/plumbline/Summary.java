package io.plumbline;

import static io.plumbline.internal.common.ColumnNames.ADJ_R_SQUARED;
import static io.plumbline.internal.common.ColumnNames.AIC;
import static io.plumbline.internal.common.ColumnNames.BIC;
import static io.plumbline.internal.common.ColumnNames.DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.DF_RESIDUAL;
import static io.plumbline.internal.common.ColumnNames.DISPERSION;
import static io.plumbline.internal.common.ColumnNames.LOG_LIK;
import static io.plumbline.internal.common.ColumnNames.NOBS;
import static io.plumbline.internal.common.ColumnNames.NULL_DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.P_VALUE;
import static io.plumbline.internal.common.ColumnNames.RESPONSE;
import static io.plumbline.internal.common.ColumnNames.RSS;
import static io.plumbline.internal.common.ColumnNames.R_SQUARED;
import static io.plumbline.internal.common.ColumnNames.SIGMA;
import static io.plumbline.internal.common.ColumnNames.STATISTIC;
import static io.plumbline.internal.common.ColumnNames.TSS;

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
        boolean deviances = table.columnNames().contains(DEVIANCE);
        return new Summary(
                table.text(row, RESPONSE),
                (long) table.number(row, NOBS),
                table.number(row, DF_RESIDUAL),
                table.number(row, R_SQUARED),
                table.number(row, ADJ_R_SQUARED),
                table.number(row, SIGMA),
                table.number(row, STATISTIC),
                table.number(row, P_VALUE),
                table.number(row, LOG_LIK),
                table.number(row, AIC),
                table.number(row, BIC),
                table.number(row, deviances ? DEVIANCE : RSS),
                table.number(row, deviances ? NULL_DEVIANCE : TSS),
                deviances ? table.number(row, DISPERSION) : Math.pow(table.number(row, SIGMA), 2));
    }
}
