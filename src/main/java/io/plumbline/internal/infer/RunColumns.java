package io.plumbline.internal.infer;

import static io.plumbline.internal.common.ColumnNames.COVARIANCE;
import static io.plumbline.internal.common.ColumnNames.COVARIANCE_DF;
import static io.plumbline.internal.common.ColumnNames.PASSES;
import static io.plumbline.internal.common.ColumnNames.ROWS_DROPPED;
import static io.plumbline.internal.common.ColumnNames.ROWS_HELD_OUT;
import static io.plumbline.internal.common.ColumnNames.ROWS_READ;
import static io.plumbline.internal.common.ColumnNames.ROWS_SEPARATED;
import static io.plumbline.internal.common.ColumnNames.ROWS_ZERO_WEIGHT;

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
                .text(COVARIANCE, i -> covariance)
                .integer("clusters", i -> orMissing(findings.clusters))
                .integer(ROWS_READ, i -> (double) read)
                .integer("rows_reused", i -> (double) reused)
                .integer(ROWS_DROPPED, i -> (double) counts.dropped())
                .integer(ROWS_ZERO_WEIGHT, i -> (double) counts.zeroWeight())
                .integer(ROWS_HELD_OUT, i -> (double) counts.heldOut())
                .text("solver", i -> sketch.reduction().label())
                .text("kernel", i -> sketch.kernel().isEmpty() ? null : sketch.kernel())
                .flag("refined", i -> refined)
                .integer(PASSES, i -> passes)
                .text("engine", i -> engine)
                .integer(
                        COVARIANCE_DF,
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
                .integer(ROWS_SEPARATED, i -> (double) counts.separated())
                .text(READER, i -> null)
                .build();
    }

    private static double orMissing(OptionalLong count) {
        return count.isPresent() ? (double) count.getAsLong() : Double.NaN;
    }
}
