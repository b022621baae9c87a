package io.plumbline.internal.infer;

import static io.plumbline.internal.common.ColumnNames.ALIASED;
import static io.plumbline.internal.common.ColumnNames.CONF_HIGH;
import static io.plumbline.internal.common.ColumnNames.CONF_LOW;
import static io.plumbline.internal.common.ColumnNames.ESTIMATE;
import static io.plumbline.internal.common.ColumnNames.P_VALUE;
import static io.plumbline.internal.common.ColumnNames.STATISTIC;
import static io.plumbline.internal.common.ColumnNames.STD_ERROR;
import static io.plumbline.internal.common.ColumnNames.STD_ESTIMATE;
import static io.plumbline.internal.common.ColumnNames.TERM;
import static io.plumbline.internal.common.ColumnNames.VIF;

import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.numeric.Blas;
import io.plumbline.table.Table;
import java.util.Arrays;
import java.util.List;

/** The table {@code coefficients}. */
public final class CoefficientTable {
    public static final String NAME = "coefficients";

    /** The table of each term's estimate at each step of a path. */
    public static final String ALONG_PATH = "path_coefficients";

    private CoefficientTable() {}

    public static Table of(Ols ols, Estimates estimates, double level) {
        return of(ols, estimates, level, true);
    }

    /** Of a model whose last regression is not of its own response and terms, and so cannot standardize them. */
    public static Table ofWeighted(Ols ols, Estimates estimates, double level) {
        return of(ols, estimates, level, false);
    }

    private static Table of(Ols ols, Estimates estimates, double level, boolean standardized) {
        List<String> names = ols.layout().names();
        int first = ols.layout().firstPredictor();
        // Shrunken estimates exist for every column, and are not inflated by collinearity.
        boolean unbiased = estimates.hasStandardErrors();
        int[] aliased = ols.squares().aliased();
        double[] inflation = inflation(ols);
        return TableBuilder.byResponse(ols.responses(), response -> {
            double[] estimate =
                    Arrays.copyOfRange(estimates.responses().get(response).coefficients(), first, estimates.width());
            double[] error = new double[names.size()];
            Arrays.setAll(
                    error,
                    j -> estimates.isTestable(response, estimates.unit(first + j))
                            ? estimates.standardError(response, estimates.unit(first + j))
                            : Double.NaN);
            double responseSpread = ols.spread(names.size() + response);
            return new TableBuilder(names.size())
                    .text(TERM, names::get)
                    .columnsOf(inference(estimate, error, estimates.df(), level))
                    .flag(ALIASED, j -> unbiased && Arrays.binarySearch(aliased, j) >= 0)
                    .number(VIF, j -> unbiased ? inflation[j] : Double.NaN)
                    .number(
                            STD_ESTIMATE,
                            j -> first + j == 0 || !standardized
                                    ? Double.NaN
                                    : estimate[j] * ols.spread(j) / responseSpread)
                    .build();
        });
    }

    /** Estimates with their errors, t tests and confidence intervals. */
    public static Table inference(double[] estimate, double[] error, double df, double level) {
        double critical = Tails.criticalT(level, df);
        return new TableBuilder(estimate.length)
                .number(ESTIMATE, j -> estimate[j])
                .number(STD_ERROR, j -> error[j])
                .number(STATISTIC, j -> estimate[j] / error[j])
                .number(P_VALUE, j -> Tails.twoSidedT(estimate[j] / error[j], df))
                .number(CONF_LOW, j -> estimate[j] - critical * error[j])
                .number(CONF_HIGH, j -> estimate[j] + critical * error[j])
                .build();
    }

    /** 1 / (1 − R²) of each kept column on the others. */
    private static double[] inflation(Ols ols) {
        double[] inflation = new double[ols.squares().predictors()];
        Arrays.fill(inflation, Double.NaN);
        int[] kept = ols.squares().kept();
        for (int k = ols.intercept() ? 1 : 0; k < kept.length; k++) {
            inflation[kept[k]] = Math.pow(
                    ols.spread(kept[k]) * Blas.norm(ols.squares().inverse().row(k)), 2);
        }
        return inflation;
    }
}
