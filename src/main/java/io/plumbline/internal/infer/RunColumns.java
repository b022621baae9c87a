package io.plumbline.internal.infer;

import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.design.Effects;
import io.plumbline.internal.design.RowCounts;
import io.plumbline.internal.numeric.Sketch;
import io.plumbline.table.Table;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The columns of the summary that describe the run, and not the model.
 *
 * @param covariance null if there are no standard errors
 * @param read how many of the counted rows were taken from the data
 */
public record RunColumns(
        String method,
        @Nullable String covariance,
        Findings findings,
        RowCounts counts,
        long read,
        long reused,
        Sketch sketch,
        boolean refined,
        int passes,
        String engine,
        Effects effects) {
    /** Empty at first: Spark's tasks choose the reader, and only the driver hears from them all. */
    public static final String READER = "reader";

    public Table table() {
        return new TableBuilder(1)
                .text("method", i -> method)
                .text("covariance", i -> covariance)
                .integer("clusters", i -> orMissing(findings.clusters))
                .integer("rows_read", i -> (double) read)
                .integer("rows_reused", i -> (double) reused)
                .integer("rows_dropped", i -> (double) counts.dropped())
                .integer("rows_zero_weight", i -> (double) counts.zeroWeight())
                .integer("rows_held_out", i -> (double) counts.heldOut())
                .text("solver", i -> sketch.reduction().label())
                .text("kernel", i -> sketch.kernel().isEmpty() ? null : sketch.kernel())
                .flag("refined", i -> refined)
                .integer("passes", i -> passes)
                .text("engine", i -> engine)
                .integer(
                        "covariance_df",
                        i -> findings.estimates.hasStandardErrors() && Double.isFinite(findings.estimates.df())
                                ? findings.estimates.df()
                                : Double.NaN)
                .text("covariance_detail", i -> findings.detail)
                .integer("lags", i -> orMissing(findings.lags))
                .text(
                        "absorbed",
                        i -> effects.factors().isEmpty()
                                ? null
                                : effects.factors().stream()
                                        .map(factor -> String.format(
                                                Locale.ROOT,
                                                "%s (%,d levels)",
                                                factor.name(),
                                                factor.levels().size()))
                                        .collect(Collectors.joining(", ")))
                .integer("rows_separated", i -> (double) counts.separated())
                .text(READER, i -> null)
                .build();
    }

    private static double orMissing(OptionalLong count) {
        return count.isPresent() ? (double) count.getAsLong() : Double.NaN;
    }
}
