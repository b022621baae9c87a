package io.plumbline.ml;

import static io.plumbline.internal.common.ColumnNames.DISPERSION;
import static io.plumbline.internal.common.ColumnNames.LOG_LIK;
import static io.plumbline.internal.common.ColumnNames.NOBS;
import static io.plumbline.internal.common.ColumnNames.NULL_DEVIANCE;
import static io.plumbline.internal.common.ColumnNames.P_VALUE;
import static io.plumbline.internal.common.ColumnNames.RSS;
import static io.plumbline.internal.common.ColumnNames.STATISTIC;
import static io.plumbline.internal.common.ColumnNames.STD_ERROR;

import io.plumbline.LinearModel;

/**
 * The statistics of a generalized linear model on its training rows. What the fit itself found costs no pass, and
 * survives loading.
 */
public final class GeneralizedLinearRegressionTrainingSummary extends GeneralizedLinearRegressionSummary {
    private static final long serialVersionUID = 1L;

    private final LinearModel model;

    GeneralizedLinearRegressionTrainingSummary(ScoredRows rows) {
        super(rows);
        model = rows.stage().model();
    }

    public int numIterations() {
        return (int) statistic("iterations");
    }

    public String solver() {
        return Stages.IRLS;
    }

    /** As in MLlib, an intercept's comes last. */
    public double[] coefficientStandardErrors() {
        return new Coefficients(model).interceptLast(STD_ERROR);
    }

    /** They are z values if the family fixes the dispersion. As in MLlib, an intercept's comes last. */
    public double[] tValues() {
        return new Coefficients(model).interceptLast(STATISTIC);
    }

    /** As in MLlib, an intercept's comes last. */
    public double[] pValues() {
        return new Coefficients(model).interceptLast(P_VALUE);
    }

    @Override
    public long numInstances() {
        return (long) statistic(NOBS);
    }

    @Override
    public double deviance() {
        return statistic("deviance");
    }

    @Override
    public double nullDeviance() {
        return statistic(NULL_DEVIANCE);
    }

    /** The model as R's {@code summary} would print it. */
    @Override
    public String toString() {
        return model.toString();
    }

    /** Only least squares has a residual sum of squares. Under a penalty its own dispersion counts fewer coefficients. */
    @Override
    double pearson() {
        double rss = statistic(RSS);
        return Double.isNaN(rss) ? statistic(DISPERSION) * (double) degreesOfFreedom() : rss;
    }

    @Override
    double logLikelihood() {
        double known = statistic(LOG_LIK);
        return Double.isNaN(known) ? super.logLikelihood() : known;
    }

    private double statistic(String column) {
        return model.summary().number(0, column);
    }
}
