package io.plumbline.ml;

import io.plumbline.LinearModel;
import io.plumbline.table.Table;

/** The statistics of a model on its training rows. What the fit itself found costs no pass, and survives loading. */
public final class LinearRegressionTrainingSummary extends LinearRegressionSummary {
    private static final long serialVersionUID = 1L;

    private final Coefficients coefficients;
    private final Table summary;

    LinearRegressionTrainingSummary(LinearModel model, ScoredRows rows) {
        super(rows);
        coefficients = new Coefficients(model);
        summary = model.summary();
    }

    /** A single 0, as MLlib gives for a solution that took no iterations. */
    public double[] objectiveHistory() {
        return new double[] {0};
    }

    public int totalIterations() {
        return objectiveHistory().length - 1;
    }

    /** As R defines it, also under weights. */
    @Override
    public double r2() {
        return summary.number(0, "r_squared");
    }

    @Override
    public double meanSquaredError() {
        return summary.number(0, "rss") / summary.number(0, "weight_sum");
    }

    @Override
    public long numInstances() {
        return (long) summary.number(0, "nobs");
    }

    /** Those of the t tests, in which an aliased feature does not count. Under a penalty every feature counts. */
    @Override
    public long degreesOfFreedom() {
        double ofTests = summary.number(0, "df_residual");
        return Double.isNaN(ofTests) ? super.degreesOfFreedom() : (long) ofTests;
    }

    @Override
    double[] interceptLast(String column) {
        return coefficients.interceptLast(column);
    }
}
