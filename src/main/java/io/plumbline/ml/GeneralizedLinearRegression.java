package io.plumbline.ml;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.LinearModel;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;

/** Takes the place of {@code org.apache.spark.ml.regression.GeneralizedLinearRegression}: change the import. */
public final class GeneralizedLinearRegression extends Estimator<GeneralizedLinearRegressionModel>
        implements GeneralizedLinearRegressionParams, DefaultParamsWritable {
    private static final long serialVersionUID = 1L;

    private final String uid;

    public GeneralizedLinearRegression() {
        this(Identifiable.randomUID("plumbline"));
    }

    public GeneralizedLinearRegression(String uid) {
        this.uid = uid;
        Stages.setGeneralizedDefaults(this);
    }

    public static MLReader<GeneralizedLinearRegression> read() {
        return StoredParams.reader(GeneralizedLinearRegression.class, (stage, spark, path) -> stage);
    }

    public static GeneralizedLinearRegression load(String path) {
        return read().load(path);
    }

    /** Fits a formula over the dataset's own columns, with no need for a vector of features. */
    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setFormula(String value) {
        return with(formula(), value);
    }

    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setFamily(String value) {
        return with(family(), value);
    }

    /** For all families but {@code tweedie}. */
    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setLink(String value) {
        return with(link(), value);
    }

    /** For {@code tweedie}. */
    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setVariancePower(double value) {
        return with(variancePower(), value);
    }

    /** For {@code tweedie}; by default 1 less the variance power. */
    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setLinkPower(double value) {
        return with(linkPower(), value);
    }

    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setFeaturesCol(String value) {
        return with(featuresCol(), value);
    }

    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setLabelCol(String value) {
        return with(labelCol(), value);
    }

    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setPredictionCol(String value) {
        return with(predictionCol(), value);
    }

    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setLinkPredictionCol(String value) {
        return with(linkPredictionCol(), value);
    }

    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setWeightCol(String value) {
        return with(weightCol(), value);
    }

    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setOffsetCol(String value) {
        return with(offsetCol(), value);
    }

    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setFitIntercept(boolean value) {
        return with(fitIntercept(), value);
    }

    /** The ridge penalty, on MLlib's scale. Only the family gaussian with the link identity takes one. */
    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setRegParam(double value) {
        return with(regParam(), value);
    }

    /** A fit runs until it converges, and fails after 100 iterations or after this many, whichever is more. */
    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setMaxIter(int value) {
        return with(maxIter(), value);
    }

    /** Changes nothing: a fit always runs until it has converged. */
    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setTol(double value) {
        return with(tol(), value);
    }

    /** Only {@code irls}. Plumbline's own {@code solver} goes in {@link #setOptions}. */
    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setSolver(String value) {
        return with(solver(), value);
    }

    /** Changes nothing. */
    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setAggregationDepth(int value) {
        return with(aggregationDepth(), value);
    }

    /** Whether the model computes its columns as a {@code data.query} among the options did, whatever its input has. */
    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setReplayQuery(boolean value) {
        return with(replayQuery(), value);
    }

    /** Any other keys of a job file, such as {@code "covariance = HC1"}. */
    @CanIgnoreReturnValue
    public GeneralizedLinearRegression setOptions(String value) {
        return with(options(), value);
    }

    @Override
    public GeneralizedLinearRegressionModel fit(Dataset<?> data) {
        transformSchema(data.schema());
        LinearModel model = new StageJob(this).fit(data.toDF());
        return copyValues(new GeneralizedLinearRegressionModel(uid, model), ParamMap.empty())
                .trainedOn(data.toDF())
                .setParent(this);
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return Stages.withPredictions(this, schema);
    }

    @Override
    public MLWriter write() {
        return new DefaultParamsWriter(this);
    }

    @Override
    public GeneralizedLinearRegression copy(ParamMap extra) {
        return copyValues(new GeneralizedLinearRegression(uid), extra);
    }

    @Override
    public String uid() {
        return uid;
    }

    private <T> GeneralizedLinearRegression with(Param<T> param, T value) {
        set(param, value);
        return this;
    }
}
