package io.plumbline.internal.output.report;

import io.plumbline.table.Table;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Result tables as the report's template takes them: in a grid, or one number to a card. */
final class HtmlTables {
    static final int MAX_CELL = 100;
    private static final int MAX_ROWS = 150;

    private static final Map<String, String> HEADINGS = Map.ofEntries(
            Map.entry("nobs", "Observations"),
            Map.entry("r_squared", "R²"),
            Map.entry("adj_r_squared", "Adjusted R²"),
            Map.entry("within_r_squared", "Within R²"),
            Map.entry("sigma", "Residual SE"),
            Map.entry("std_error", "Std. error"),
            Map.entry("p_value", "p-value"),
            Map.entry("conf_low", "Lower"),
            Map.entry("conf_high", "Upper"),
            Map.entry("rows_dropped", "Rows dropped"),
            Map.entry("training_nobs", "Trained on"),
            Map.entry("sum_sq", "Sum of squares"),
            Map.entry("df", "df"),
            Map.entry("df_residual", "Residual df"),
            Map.entry("baseline_mse", "Baseline MSE"),
            Map.entry("null_deviance", "Null deviance"),
            Map.entry("residual_deviance", "Residual deviance"),
            Map.entry("deviance_explained", "Deviance explained"),
            Map.entry("mean_deviance", "mean deviance"),
            Map.entry("log_loss", "log loss"),
            Map.entry("cv_mse", "CV error"));

    private HtmlTables() {}

    /** The defined values among some columns of a table of one row. */
    static List<Map<String, String>> cards(String prefix, Table table, List<String> columns) {
        return columns.stream()
                .filter(column -> table.columnNames().contains(column) && table.get(0, column) != null)
                .map(column -> Map.of(
                        "label",
                        prefix + (column.equals("statistic") ? "F" : heading(column)),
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
            return column.equals("p_value")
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
