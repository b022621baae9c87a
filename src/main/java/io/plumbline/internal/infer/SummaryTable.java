package io.plumbline.internal.infer;

import io.plumbline.internal.common.TableBuilder;
import io.plumbline.table.Table;

/** The statistics of the table {@code summary}, as R's {@code summary.lm}, {@code logLik} and {@code AIC} give them. */
public final class SummaryTable {
    public static final String NAME = "summary";

    private SummaryTable() {}

    /** One row for each response, ending in the columns of a one-row table about the run. */
    public static Table of(Ols ols, Table run) {
        double condition = Spectrum.conditionNumber(ols);
        return TableBuilder.byResponse(ols.responses(), k -> {
            double explained = ols.explainedNorm(k);
            double residual = ols.solutions().get(k).residualNorm();
            double total = Math.hypot(explained, residual);
            return row(
                    ols,
                    new Norms(ols.dfModel() == 0 ? 0 : Math.pow(explained / total, 2), explained, residual, total),
                    ols.rank(),
                    true,
                    condition,
                    run);
        });
    }

    /** The summary of shrunken estimates, with their effective number of coefficients in place of the rank. */
    public static Table ofShrunk(Ols full, double rss, double coefficients, Table run) {
        double total = full.spread(full.squares().predictors());
        Norms norms = new Norms(1 - rss / total / total, Double.NaN, Math.sqrt(rss), total);
        return TableBuilder.byResponse(
                full.responses(), k -> row(full, norms, coefficients, false, Spectrum.conditionNumber(full), run));
    }

    /** R², and the square roots of the sums of squares. */
    private record Norms(double rSquared, double explained, double residual, double total) {}

    private static Table row(Ols ols, Norms norms, double coefficients, boolean unbiased, double condition, Table run) {
        double n = ols.nobs();
        double intercept = ols.intercept() ? 1 : 0;
        double sigma = n > coefficients ? norms.residual / Math.sqrt(n - coefficients) : Double.NaN;
        double rank = unbiased ? coefficients : Double.NaN;
        double f = rank > intercept ? Math.pow(norms.explained / sigma, 2) / (rank - intercept) : Double.NaN;
        double logLikelihood = ols.logLikelihood(norms.residual * norms.residual);
        return new TableBuilder(1)
                .integer("nobs", i -> n)
                .number("weight_sum", i -> ols.sketch().weight())
                .integer("rank", i -> rank)
                .integer("df", i -> rank - intercept)
                .integer("df_residual", i -> n - rank)
                .number("effective_df", i -> coefficients - intercept)
                .number("r_squared", i -> norms.rSquared)
                .number(
                        "adj_r_squared",
                        i -> coefficients == intercept ? 0 : 1 - Math.pow(sigma / norms.total, 2) * (n - intercept))
                .number("sigma", i -> sigma)
                .number("rss", i -> norms.residual * norms.residual)
                .number("ess", i -> norms.explained * norms.explained)
                .number("tss", i -> norms.total * norms.total)
                .number("statistic", i -> f)
                .number("p_value", i -> Tails.upperF(f, rank - intercept, n - rank))
                .number("log_lik", i -> logLikelihood)
                .number("aic", i -> 2 * (coefficients + 1) - 2 * logLikelihood)
                .number("bic", i -> Math.log(n) * (coefficients + 1) - 2 * logLikelihood)
                .number("condition_number", i -> condition)
                .columnsOf(run)
                .build();
    }
}
