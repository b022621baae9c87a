package io.plumbline.internal.output.report;

import static io.plumbline.internal.common.ColumnNames.BASELINE_MSE;
import static io.plumbline.internal.common.ColumnNames.RMSE;
import static io.plumbline.internal.output.report.Figure.around;
import static io.plumbline.internal.output.report.Figure.column;

import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.design.function.Labeller;
import io.plumbline.table.Table;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The table {@code backtest} for people. Its first column has the periods. */
final class BacktestFigures {
    private BacktestFigures() {}

    /** The same with its periods as text, so that they are neither rounded nor given thousands separators. */
    static Table labelled(Table backtest) {
        String name = backtest.columnNames().get(0);
        return new TableBuilder(backtest.size())
                .text(
                        name,
                        i -> backtest.get(i, name) instanceof Double number
                                ? Labeller.number(number)
                                : backtest.text(i, name))
                .columnsOf(new Table(
                        backtest.columns().subList(1, backtest.columns().size()),
                        backtest.rows().stream()
                                .map(row -> row.subList(1, row.size()))
                                .toList()))
                .build();
    }

    /** The error of one response in each period, beside that of predicting the mean. */
    static Optional<Figure> errors(Table backtest) {
        double[] errors = column(backtest, RMSE);
        if (Arrays.stream(errors).noneMatch(Double::isFinite)) {
            return Optional.empty();
        }
        double[] baseline =
                Arrays.stream(column(backtest, BASELINE_MSE)).map(Math::sqrt).toArray();
        Table.Column periods = backtest.columns().get(0);
        List<String> labels = IntStream.range(0, backtest.size())
                .mapToObj(i -> backtest.text(i, periods.name()))
                .toList();
        boolean isDate = labels.stream().allMatch(BacktestFigures::isDate);
        boolean isCounted = periods.type() == Table.Type.TEXT && !isDate;
        double[] x = isDate
                ? labels.stream()
                        .mapToDouble(label -> (double) LocalDate.parse(label).toEpochDay())
                        .toArray()
                : isCounted
                        ? IntStream.rangeClosed(1, labels.size())
                                .asDoubleStream()
                                .toArray()
                        : column(backtest, periods.name());
        Chart chart = new Chart(
                        "Error by period",
                        isCounted ? "Period" : periods.name(),
                        around(
                                isDate
                                        ? Axis.Type.DAYS
                                        : periods.type() == Table.Type.NUMBER ? Axis.Type.LINEAR : Axis.Type.COUNT,
                                x),
                        "Root mean squared error",
                        around(errors, baseline, new double[] {0}))
                .line("curve c2", x, baseline)
                .line("curve c1", x, errors)
                .points("solid", x, errors);
        return Optional.of(new Figure(
                chart,
                isCounted
                        ? Text.shorten(
                                "The periods run from " + labels.get(0) + " to " + labels.get(labels.size() - 1) + ".",
                                200)
                        : "",
                List.of("The refitted model", "The mean of the earlier rows")));
    }

    private static boolean isDate(String label) {
        try {
            return label.length() == 10 && LocalDate.parse(label).getYear() > 0;
        } catch (DateTimeParseException e) {
            return false;
        }
    }
}
