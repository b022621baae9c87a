package io.plumbline.ml;

import static io.plumbline.internal.common.ColumnNames.DF_RESIDUAL;
import static io.plumbline.internal.common.ColumnNames.NOBS;
import static io.plumbline.internal.common.ColumnNames.RSS;
import static io.plumbline.internal.common.ColumnNames.R_SQUARED;
import static io.plumbline.internal.common.ColumnNames.WEIGHT_SUM;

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
        return summary.number(0, R_SQUARED);
    }

    @Override
    public double meanSquaredError() {
        return summary.number(0, RSS) / summary.number(0, WEIGHT_SUM);
    }

    @Override
    public long numInstances() {
        return (long) summary.number(0, NOBS);
    }

    /** Those of the t tests, in which an aliased feature does not count. Under a penalty every feature counts. */
    @Override
    public long degreesOfFreedom() {
        double ofTests = summary.number(0, DF_RESIDUAL);
        return Double.isNaN(ofTests) ? super.degreesOfFreedom() : (long) ofTests;
    }

    @Override
    double[] interceptLast(String column) {
        return coefficients.interceptLast(column);
    }
}
