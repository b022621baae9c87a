package io.plumbline.inference;

import io.plumbline.table.Table;
import io.plumbline.table.TableBuilder;

/** The statistics of the table {@code summary}, as R's {@code summary.lm}, {@code logLik} and {@code AIC} give them. */
public final class SummaryTable {
    private SummaryTable() {}

    /** One row for each response, ending in the columns of a one-row table about the run. */
    public static Table of(Ols ols, Table run) {
        double condition = Spectrum.conditionNumber(ols);
        return TableBuilder.byResponse(ols.responses(), response -> {
            double explained = ols.explainedNorm(response);
            double residual = ols.solutions().get(response).residualNorm();
            double total = Math.hypot(explained, residual);
            double f = Math.pow(explained / ols.sigma(response), 2) / ols.dfModel();
            double logLikelihood = ols.logLikelihood(ols.rss(response));
            double dfTotal = ols.dfModel() + ols.dfResidual();
            return new TableBuilder(1)
                    .integer("nobs", i -> ols.nobs())
                    .number("weight_sum", i -> ols.sketch().weight())
                    .integer("rank", i -> ols.rank())
                    .integer("df", i -> ols.dfModel())
                    .integer("df_residual", i -> ols.dfResidual())
                    .number("r_squared", i -> ols.dfModel() == 0 ? 0 : Math.pow(explained / total, 2))
                    .number(
                            "adj_r_squared",
                            i -> ols.dfModel() == 0 ? 0 : 1 - Math.pow(ols.sigma(response) / total, 2) * dfTotal)
                    .number("sigma", i -> ols.sigma(response))
                    .number("rss", i -> residual * residual)
                    .number("ess", i -> explained * explained)
                    .number("tss", i -> total * total)
                    .number("statistic", i -> f)
                    .number("p_value", i -> Tails.upperF(f, ols.dfModel(), ols.dfResidual()))
                    .number("log_lik", i -> logLikelihood)
                    .number("aic", i -> 2 * (ols.rank() + 1) - 2 * logLikelihood)
                    .number("bic", i -> Math.log(ols.nobs()) * (ols.rank() + 1) - 2 * logLikelihood)
                    .number("condition_number", i -> condition)
                    .columnsOf(run)
                    .build();
        });
    }
}
