package io.plumbline.ml;

import io.plumbline.internal.family.Family;
import java.io.Serializable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The statistics of a generalized linear model on some rows, under the names of MLlib's summary. They leave out rows with
 * a missing value or a weight of 0.
 */
public class GeneralizedLinearRegressionSummary implements Serializable {
    private static final long serialVersionUID = 1L;

    private final ScoredRows rows;
    private final Deviances deviances;

    GeneralizedLinearRegressionSummary(ScoredRows rows) {
        this.rows = rows;
        deviances = new Deviances(rows);
    }

    /** The rows with the model's prediction. */
    public Dataset<Row> predictions() {
        return rows.predictions();
    }

    public String predictionCol() {
        return rows.predictionCol();
    }

    /** One column, {@code devianceResiduals}. */
    public Dataset<Row> residuals() {
        return residuals("deviance");
    }

    /** One column, of the type {@code deviance}, {@code pearson}, {@code working} or {@code response}. */
    public Dataset<Row> residuals(String residualsType) {
        return deviances.residuals(residualsType);
    }

    public long numInstances() {
        return (long) deviances.totals().observations();
    }

    /** The number of coefficients, without the aliased. Under a penalty all count. */
    public long rank() {
        return rows.stage().rank();
    }

    public long degreesOfFreedom() {
        return numInstances() - rank();
    }

    public long residualDegreeOfFreedom() {
        return degreesOfFreedom();
    }

    public long residualDegreeOfFreedomNull() {
        return numInstances() - (rows.stage().hasConstant() ? 1 : 0);
    }

    public double deviance() {
        return deviances.totals().deviance();
    }

    /** That of the offset and, if the model has one, an intercept that is fitted to these rows. */
    public double nullDeviance() {
        return deviances.ofNullModel();
    }

    /** 1 if the family fixes it, and otherwise Pearson's χ² for each degree of freedom. */
    public double dispersion() {
        return family().hasFixedDispersion() ? 1 : pearson() / (double) degreesOfFreedom();
    }

    /** As R defines it. A family without a likelihood throws {@link UnsupportedOperationException}, as in MLlib. */
    public double aic() {
        return 2 * (double) (rank() + deviances.likelihoodFamily().extraParameters()) - 2 * logLikelihood();
    }

    double pearson() {
        return deviances.totals().pearson();
    }

    double logLikelihood() {
        return deviances.logLikelihood();
    }

    private Family family() {
        return deviances.distribution().family();
    }
}
