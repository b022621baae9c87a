package io.plumbline.internal.infer;

import static io.plumbline.internal.common.ColumnNames.AUC;
import static io.plumbline.internal.common.ColumnNames.BASELINE_MSE;
import static io.plumbline.internal.common.ColumnNames.DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.LOG_LOSS;
import static io.plumbline.internal.common.ColumnNames.MEAN_DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.MSE;
import static io.plumbline.internal.common.ColumnNames.NOBS;
import static io.plumbline.internal.common.ColumnNames.RESPONSE;
import static io.plumbline.internal.common.ColumnNames.RMSE;
import static io.plumbline.internal.common.ColumnNames.ROWS_DROPPED;
import static io.plumbline.internal.common.ColumnNames.R_SQUARED;
import static io.plumbline.internal.common.ColumnNames.TRAINING_NOBS;

import io.plumbline.internal.common.ResultColumns;
import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Period;
import io.plumbline.internal.design.Timeline;
import io.plumbline.internal.numeric.Sketch;
import io.plumbline.internal.numeric.Triangle;
import io.plumbline.table.Table;
import java.util.List;
import java.util.Map;

/**
 * One row of the table {@code backtest}: how a model of the earlier rows predicts one response in one period.
 *
 * @param dropped the period's rows that were not scored; negative if that is not known
 * @param training the observations that the model was fitted to
 * @param errors the defined ones among {@link #ERRORS}
 */
public record PeriodErrors(
        Period period, String response, double nobs, long dropped, double training, Map<String, Double> errors) {
    public static final String TABLE = "backtest";

    /** As {@link Holdout} has them. A sketch cannot give its mean absolute error. */
    public static final List<String> ERRORS =
            List.of(MSE, RMSE, R_SQUARED, BASELINE_MSE, DEVIANCE, MEAN_DEVIANCE, LOG_LOSS, AUC);

    /**
     * The errors of a linear model on the rows of a sketch.
     *
     * @param rows in the model's layout
     * @param baseline the response's mean in training
     */
    public static Map<String, Double> of(
            Layout layout, Estimates estimates, int response, Sketch rows, double baseline) {
        if (rows.rows() == 0) {
            return Map.of();
        }
        int y = layout.firstResponse() + response;
        double[] shift = rows.shift();
        double[] coefficients = estimates.responses().get(response).effective();
        // The residual, in terms of the sketch's shifted columns.
        double[] residual = new double[rows.width()];
        residual[y] = 1;
        residual[0] = shift[y] - estimates.responses().get(response).centre();
        for (int j = 1; j < coefficients.length; j++) {
            residual[j] = -coefficients[j];
            residual[0] -= coefficients[j] * (shift[j] - estimates.shift()[j]);
        }
        double rss = rows.sumOfSquares(residual);
        double mse = rss / rows.weight();
        Sketch alone = rows.select(0, y);
        Triangle observed = alone.factor(true);
        return Map.of(
                MSE,
                mse,
                RMSE,
                Math.sqrt(mse),
                R_SQUARED,
                observed.isConstant(1) ? Double.NaN : 1 - rss / Math.pow(observed.spread(1), 2),
                BASELINE_MSE,
                alone.sumOfSquares(new double[] {shift[y] - baseline, 1}) / rows.weight(),
                DEVIANCE,
                rss,
                MEAN_DEVIANCE,
                mse);
    }

    /** The weighted mean of one of a sketch's columns. */
    public static double mean(Sketch rows, int column) {
        Triangle triangle = rows.select(0, column).factor(true);
        return triangle.shift()[1] + triangle.r().get(0, 1) / triangle.r().get(0, 0);
    }

    /** The periods come first. Their column gives way if it has the name of a result, which gates go by. */
    public static Table table(Timeline timeline, List<PeriodErrors> rows) {
        TableBuilder results = new TableBuilder(rows.size())
                .text(RESPONSE, i -> rows.get(i).response)
                .integer(NOBS, i -> rows.get(i).nobs)
                .integer(ROWS_DROPPED, i -> rows.get(i).dropped < 0 ? Double.NaN : (double) rows.get(i).dropped)
                .integer(TRAINING_NOBS, i -> rows.get(i).training);
        ERRORS.forEach(name -> results.number(name, i -> rows.get(i).errors.getOrDefault(name, Double.NaN)));
        Table built = results.build();
        String name = ResultColumns.after(
                        built.columnNames(),
                        List.of(new Table.Column(timeline.field().name(), Table.Type.TEXT)))
                .columns()
                .get(0)
                .name();
        return new TableBuilder(rows.size())
                .columnsOf(timeline.column(
                        name, rows.stream().map(PeriodErrors::period).toList()))
                .columnsOf(built)
                .build();
    }
}
