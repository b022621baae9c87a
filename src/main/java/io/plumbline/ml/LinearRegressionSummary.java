package io.plumbline.ml;

import static io.plumbline.internal.common.ColumnNames.P_VALUE;
import static io.plumbline.internal.common.ColumnNames.STATISTIC;
import static io.plumbline.internal.common.ColumnNames.STD_ERROR;

import java.io.Serializable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The statistics of a model on some rows, under the names of MLlib's summary. Means are weighted, and leave out rows
 * with a missing value.
 */
public class LinearRegressionSummary implements Serializable {
    private static final long serialVersionUID = 1L;

    private final ScoredRows rows;
    private final long coefficients;
    private final boolean intercept;

    LinearRegressionSummary(ScoredRows rows) {
        this.rows = rows;
        FittedStage stage = rows.stage();
        // As in MLlib, aliased features count.
        coefficients =
                stage.absorbs() ? stage.rank() : stage.model().coefficients().size();
        intercept = stage.hasConstant();
    }

    /** The rows with the model's prediction. */
    public Dataset<Row> predictions() {
        return rows.predictions();
    }

    public String predictionCol() {
        return rows.predictionCol();
    }

    /** Under a formula, its left side. */
    public String labelCol() {
        return rows.labelCol();
    }

    public String featuresCol() {
        return rows.featuresCol();
    }

    /** One column, {@code residuals}: the label less the prediction. */
    public Dataset<Row> residuals() {
        return rows.residuals();
    }

    /** The least and the greatest residual, each times the root of its weight. */
    public double[] devianceResiduals() {
        return rows.errors().range();
    }

    /** The mean square of the predictions about the mean of the labels. */
    public double explainedVariance() {
        return rows.errors().explainedVariance();
    }

    public double meanAbsoluteError() {
        return rows.errors().meanAbsolute();
    }

    public double meanSquaredError() {
        return rows.errors().meanSquared();
    }

    public double rootMeanSquaredError() {
        return Math.sqrt(meanSquaredError());
    }

    public double r2() {
        return rows.errors().r2(intercept);
    }

    public double r2adj() {
        return 1 - (1 - r2()) * (double) (numInstances() - (intercept ? 1 : 0)) / (double) degreesOfFreedom();
    }

    public long numInstances() {
        return rows.errors().count();
    }

    public long degreesOfFreedom() {
        return numInstances() - coefficients;
    }

    /** Only a training summary has them. As in MLlib, an intercept's comes last. */
    public double[] coefficientStandardErrors() {
        return interceptLast(STD_ERROR);
    }

    /** Only a training summary has them. As in MLlib, an intercept's comes last. */
    public double[] tValues() {
        return interceptLast(STATISTIC);
    }

    /** Only a training summary has them. As in MLlib, an intercept's comes last. */
    public double[] pValues() {
        return interceptLast(P_VALUE);
    }

    /** A column of the table of coefficients. */
    double[] interceptLast(String column) {
        throw new UnsupportedOperationException(
                "Standard errors and tests belong to the training rows. Take them from the model's summary().");
    }
}
