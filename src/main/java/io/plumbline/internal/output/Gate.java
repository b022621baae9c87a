package io.plumbline.internal.output;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.infer.PeriodErrors;
import io.plumbline.internal.keys.Settings;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A bound that a model must meet to be published.
 *
 * @param table summary, holdout, backtest or drift
 */
public record Gate(String table, String column, double min, double max) implements Serializable {
    public static final String DRIFT = "drift";

    /** The numeric columns of each table, so that a mistyped gate costs no pass. */
    public static final Map<String, List<String>> COLUMNS = Map.of(
            "summary",
            List.of(
                    "nobs",
                    "weight_sum",
                    "rank",
                    "df",
                    "df_residual",
                    "effective_df",
                    "r_squared",
                    "adj_r_squared",
                    "sigma",
                    "rss",
                    "ess",
                    "tss",
                    "statistic",
                    "p_value",
                    "log_lik",
                    "aic",
                    "bic",
                    "condition_number",
                    "clusters",
                    "rows_read",
                    "rows_reused",
                    "rows_dropped",
                    "rows_zero_weight",
                    "rows_held_out",
                    "passes",
                    "deviance",
                    "null_deviance",
                    "deviance_explained",
                    "within_r_squared",
                    "rows_separated",
                    "covariance_df",
                    "lags",
                    "dispersion",
                    "theta",
                    "theta_std_error",
                    "iterations"),
            "holdout",
            List.of(
                    "nobs",
                    "rows_dropped",
                    "mse",
                    "rmse",
                    "mae",
                    "r_squared",
                    "baseline_mse",
                    "deviance",
                    "mean_deviance",
                    "log_loss",
                    "auc"),
            PeriodErrors.TABLE,
            Stream.concat(Stream.of("nobs", "rows_dropped", "training_nobs"), PeriodErrors.ERRORS.stream())
                    .toList());

    public static List<Gate> of(Settings job, boolean hasStandardErrors) {
        Settings gates = job.section("gates", List.of("summary", "holdout", PeriodErrors.TABLE, DRIFT));
        gates.onlyIf(job.has("backtest"), "with a backtest", PeriodErrors.TABLE);
        gates.onlyIf(job.has("holdout"), "with a holdout", "holdout");
        gates.onlyIf(
                job.has("out") && !job.has("by") && hasStandardErrors,
                "with out, to one model that has standard errors",
                DRIFT);
        List<Gate> all = new ArrayList<>();
        for (String table : List.of("summary", "holdout", PeriodErrors.TABLE)) {
            List<String> columns = requireNonNull(COLUMNS.get(table));
            Settings bounds = gates.section(table, columns);
            columns.stream()
                    .filter(bounds::has)
                    .forEach(column -> all.add(bound(table, column, bounds.section(column, List.of("min", "max")))));
        }
        if (gates.has(DRIFT)) {
            all.add(bound(DRIFT, "", gates.section(DRIFT, List.of("max"))));
        }
        return List.copyOf(all);
    }

    private static Gate bound(String table, String column, Settings bounds) {
        bounds.require(bounds.has("min") || bounds.has("max"), "max", "a number, or else min");
        Gate gate = new Gate(
                table,
                column,
                bounds.has("min") ? bounds.number("min") : Double.NEGATIVE_INFINITY,
                bounds.has("max") ? bounds.number("max") : Double.POSITIVE_INFINITY);
        bounds.require(gate.min <= gate.max, "max", "at least min");
        return gate;
    }

    /** What is wrong with a value, if anything. An undefined one meets no bound. */
    public Optional<String> check(double value) {
        if (value >= min && value <= max) {
            return Optional.empty();
        }
        String name = "gates." + table + (column.isEmpty() ? "" : "." + column);
        return Optional.of(
                Double.isNaN(value)
                        ? name + " is undefined"
                        : name + " is " + value
                                + (value < min ? ", below its min of " + min : ", above its max of " + max));
    }
}
