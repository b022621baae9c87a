package io.plumbline.internal.output.report;

import static io.plumbline.internal.common.ColumnNames.ADJ_R_SQUARED;
import static io.plumbline.internal.common.ColumnNames.BASELINE_MSE;
import static io.plumbline.internal.common.ColumnNames.CONF_HIGH;
import static io.plumbline.internal.common.ColumnNames.CONF_LOW;
import static io.plumbline.internal.common.ColumnNames.CV_MSE;
import static io.plumbline.internal.common.ColumnNames.DEVIANCE_EXPLAINED;
import static io.plumbline.internal.common.ColumnNames.DF;
import static io.plumbline.internal.common.ColumnNames.DF_RESIDUAL;
import static io.plumbline.internal.common.ColumnNames.ESTIMATE;
import static io.plumbline.internal.common.ColumnNames.LOG_LOSS;
import static io.plumbline.internal.common.ColumnNames.MEAN_DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.NOBS;
import static io.plumbline.internal.common.ColumnNames.NULL_DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.P_VALUE;
import static io.plumbline.internal.common.ColumnNames.RESIDUAL_DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.ROWS_DROPPED;
import static io.plumbline.internal.common.ColumnNames.R_SQUARED;
import static io.plumbline.internal.common.ColumnNames.SIGMA;
import static io.plumbline.internal.common.ColumnNames.STATISTIC;
import static io.plumbline.internal.common.ColumnNames.STD_ERROR;
import static io.plumbline.internal.common.ColumnNames.SUM_SQ;
import static io.plumbline.internal.common.ColumnNames.TERM;
import static io.plumbline.internal.common.ColumnNames.TRAINING_NOBS;
import static io.plumbline.internal.common.ColumnNames.VIF;
import static io.plumbline.internal.common.ColumnNames.WITHIN_R_SQUARED;

import io.plumbline.table.Table;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Result tables as the report's template takes them: in a grid, or one number to a card. */
final class HtmlTables {
    static final int MAX_CELL = 100;
    private static final int MAX_ROWS = 150;

    private static final Map<String, String> HEADINGS = Map.ofEntries(
            Map.entry(NOBS, "Observations"),
            Map.entry(R_SQUARED, "R²"),
            Map.entry(ADJ_R_SQUARED, "Adjusted R²"),
            Map.entry(WITHIN_R_SQUARED, "Within R²"),
            Map.entry(SIGMA, "Residual SE"),
            Map.entry(STD_ERROR, "Std. error"),
            Map.entry(P_VALUE, "p-value"),
            Map.entry(CONF_LOW, "Lower"),
            Map.entry(CONF_HIGH, "Upper"),
            Map.entry(ROWS_DROPPED, "Rows dropped"),
            Map.entry(TRAINING_NOBS, "Trained on"),
            Map.entry(SUM_SQ, "Sum of squares"),
            Map.entry(DF, "df"),
            Map.entry(DF_RESIDUAL, "Residual df"),
            Map.entry(BASELINE_MSE, "Baseline MSE"),
            Map.entry(NULL_DEVIANCE, "Null deviance"),
            Map.entry(RESIDUAL_DEVIANCE, "Residual deviance"),
            Map.entry(DEVIANCE_EXPLAINED, "Deviance explained"),
            Map.entry(MEAN_DEVIANCE, "mean deviance"),
            Map.entry(LOG_LOSS, "log loss"),
            Map.entry(CV_MSE, "CV error"));

    private HtmlTables() {}

    /** The columns that a table of coefficients shows, after some that say whose they are. */
    static List<String> coefficients(String... first) {
        return Stream.concat(
                        Stream.of(first),
                        Stream.of(TERM, ESTIMATE, STD_ERROR, STATISTIC, P_VALUE, CONF_LOW, CONF_HIGH, VIF))
                .toList();
    }

    /** The defined values among some columns of a table of one row. */
    static List<Map<String, String>> cards(String prefix, Table table, List<String> columns) {
        return columns.stream()
                .filter(column -> table.columnNames().contains(column) && table.get(0, column) != null)
                .map(column -> Map.of(
                        "label",
                        prefix + (column.equals(STATISTIC) ? "F" : heading(column)),
                        "value",
                        cell(table.get(0, column), column)))
                .toList();
    }

    /** Those of the wanted columns that the table has, and that say something. */
    static Map<String, Object> grid(String title, Table table, List<String> wanted) {
        List<String> defined = View.defined("", table).columns();
        List<String> columns = wanted.stream().filter(defined::contains).toList();
        Function<String, String> style = column ->
                table.columns().get(table.columnNames().indexOf(column)).type() == Table.Type.TEXT ? "name" : "number";
        return Map.of(
                "title",
                title,
                "head",
                columns.stream()
                        .map(column -> Map.of("style", style.apply(column), "text", heading(column)))
                        .toList(),
                "rows",
                IntStream.range(0, Math.min(MAX_ROWS, table.size()))
                        .mapToObj(i -> Map.of(
                                "cells",
                                columns.stream()
                                        .map(column -> Map.of(
                                                "style",
                                                style.apply(column),
                                                "text",
                                                cell(table.get(i, column), column)))
                                        .toList()))
                        .toList(),
                "note",
                table.size() > MAX_ROWS
                        ? String.format(Locale.ROOT, "The first %d of %,d rows.", MAX_ROWS, table.size())
                        : "");
    }

    private static String heading(String column) {
        return HEADINGS.getOrDefault(
                column,
                column.matches("aic|bic|rss|vif|rmse|auc")
                        ? column.toUpperCase(Locale.ROOT)
                        : column.substring(0, 1).toUpperCase(Locale.ROOT) + column.substring(1));
    }

    private static String cell(@Nullable Object value, String column) {
        if (value instanceof Double number) {
            return column.equals(P_VALUE)
                    ? Text.probability(number)
                    : Text.number(number, 4).replaceFirst("^-", "−");
        } else if (value instanceof Long count) {
            return String.format(Locale.ROOT, "%,d", count);
        }
        return value == null
                ? "–"
                : value instanceof Boolean flag ? (flag ? "yes" : "") : Text.shorten(value.toString(), MAX_CELL);
    }
}
