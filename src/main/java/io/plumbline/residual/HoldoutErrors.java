package io.plumbline.residual;

import io.plumbline.table.Table;
import io.plumbline.table.TableBuilder;
import io.plumbline.tally.Moments;
import java.io.Serializable;

/** The errors of one response's predictions on the test rows. */
final class HoldoutErrors implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Moments residuals = new Moments();
    private final Moments observed = new Moments();
    private double absolute;
    private long rows;

    void add(double[] response, double[] residual, double[] weights) {
        residuals.add(residual, weights, weights.length);
        observed.add(response, weights, weights.length);
        for (int i = 0; i < weights.length; i++) {
            absolute += weights[i] * Math.abs(residual[i]);
        }
        rows += weights.length;
    }

    void merge(HoldoutErrors other) {
        residuals.merge(other.residuals);
        observed.merge(other.observed);
        absolute += other.absolute;
        rows += other.rows;
    }

    long rows() {
        return rows;
    }

    Table table(double trainingMean, boolean frequency, long heldOut) {
        double weight = observed.count();
        double mse = residuals.sumOfSquares(0) / weight;
        return new TableBuilder(1)
                .integer("nobs", i -> frequency ? weight : (double) rows)
                .integer("rows_dropped", i -> (double) (heldOut - rows))
                .number("mse", i -> mse)
                .number("rmse", i -> Math.sqrt(mse))
                .number("mae", i -> absolute / weight)
                .number(
                        "r_squared",
                        i -> observed.min() == observed.max()
                                ? Double.NaN
                                : 1 - residuals.sumOfSquares(0) / observed.sumOfSquares(observed.mean()))
                .number("baseline_mse", i -> observed.sumOfSquares(trainingMean) / weight)
                .build();
    }
}
