package io.plumbline.ml;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.LinearModel;
import io.plumbline.error.InvalidInputException;
import java.util.function.Consumer;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;

/** Takes the place of {@code org.apache.spark.ml.regression.LinearRegression}: change the import. */
public final class LinearRegression extends Estimator<LinearRegressionModel>
        implements LinearRegressionParams, DefaultParamsWritable {
    private static final long serialVersionUID = 1L;

    private final String uid;

    public LinearRegression() {
        this(Identifiable.randomUID("plumbline"));
    }

    public LinearRegression(String uid) {
        this(uid, Stages::setDefaults);
    }

    private LinearRegression(String uid, Consumer<LinearRegressionParams> defaults) {
        this.uid = uid;
        defaults.accept(this);
    }

    public static MLReader<LinearRegression> read() {
        return StoredParams.reader(LinearRegression.class, (stage, spark, path) -> stage);
    }

    public static LinearRegression load(String path) {
        return read().load(path);
    }

    /** MLlib's limit for its normal solver, for code that tests against it. It does not limit this one. */
    public static int MAX_FEATURES_FOR_NORMAL_SOLVER() {
        return org.apache.spark.ml.regression.LinearRegression.MAX_FEATURES_FOR_NORMAL_SOLVER();
    }

    /** Fits a formula over the dataset's own columns, with no need for a vector of features. */
    @CanIgnoreReturnValue
    public LinearRegression setFormula(String value) {
        return with(formula(), value);
    }

    @CanIgnoreReturnValue
    public LinearRegression setFeaturesCol(String value) {
        return with(featuresCol(), value);
    }

    @CanIgnoreReturnValue
    public LinearRegression setLabelCol(String value) {
        return with(labelCol(), value);
    }

    @CanIgnoreReturnValue
    public LinearRegression setPredictionCol(String value) {
        return with(predictionCol(), value);
    }

    @CanIgnoreReturnValue
    public LinearRegression setWeightCol(String value) {
        return with(weightCol(), value);
    }

    @CanIgnoreReturnValue
    public LinearRegression setFitIntercept(boolean value) {
        return with(fitIntercept(), value);
    }

    /** The penalty, on MLlib's scale. */
    @CanIgnoreReturnValue
    public LinearRegression setRegParam(double value) {
        return with(regParam(), value);
    }

    @CanIgnoreReturnValue
    public LinearRegression setElasticNetParam(double value) {
        return with(elasticNetParam(), value);
    }

    @CanIgnoreReturnValue
    public LinearRegression setStandardization(boolean value) {
        return with(standardization(), value);
    }

    /** Changes nothing: the solution is always exact. */
    @CanIgnoreReturnValue
    public LinearRegression setMaxIter(int value) {
        return with(maxIter(), value);
    }

    /** Changes nothing: the solution is always exact. */
    @CanIgnoreReturnValue
    public LinearRegression setTol(double value) {
        return with(tol(), value);
    }

    /** Changes nothing. Plumbline's own {@code solver} goes in {@link #setOptions}. */
    @CanIgnoreReturnValue
    public LinearRegression setSolver(String value) {
        if (!Stages.SOLVERS.contains(value)) {
            throw new InvalidInputException(
                    "'%s' is not one of MLlib's solvers. For Plumbline's, use setOptions(\"solver = tsqr\").", value);
        }
        return with(solver(), value);
    }

    /** Changes nothing. */
    @CanIgnoreReturnValue
    public LinearRegression setAggregationDepth(int value) {
        return with(aggregationDepth(), value);
    }

    /** Changes nothing. */
    @CanIgnoreReturnValue
    public LinearRegression setMaxBlockSizeInMB(double value) {
        return with(maxBlockSizeInMB(), value);
    }

    /** A fit refuses any but {@code squaredError}. */
    @CanIgnoreReturnValue
    public LinearRegression setLoss(String value) {
        return with(loss(), value);
    }

    @CanIgnoreReturnValue
    public LinearRegression setEpsilon(double value) {
        return with(epsilon(), value);
    }

    /** Whether the model computes its columns as a {@code data.query} among the options did, whatever its input has. */
    @CanIgnoreReturnValue
    public LinearRegression setReplayQuery(boolean value) {
        return with(replayQuery(), value);
    }

    /** Any other keys of a job file, such as {@code "covariance = HC3, solver = tsqr"}. */
    @CanIgnoreReturnValue
    public LinearRegression setOptions(String value) {
        return with(options(), value);
    }

    @Override
    public LinearRegressionModel fit(Dataset<?> data) {
        transformSchema(data.schema());
        LinearModel model = new StageJob(this).fit(data.toDF());
        return copyValues(new LinearRegressionModel(uid, model), ParamMap.empty())
                .trainedOn(data.toDF())
                .setParent(this);
    }

    @Override
    public StructType transformSchema(StructType schema) {
        if (!getLoss().equals(Stages.SQUARED_ERROR)) {
            throw new InvalidInputException(
                    "The loss '%s' is not supported: Plumbline fits least squares. Set loss to squaredError, or use MLlib's LinearRegression for this model.",
                    getLoss());
        }
        return Stages.withPrediction(this, schema);
    }

    @Override
    public MLWriter write() {
        return StoredParams.writer(this, new LinearRegression(uid, Stages::setFirstDefaults), (spark, path) -> {});
    }

    @Override
    public LinearRegression copy(ParamMap extra) {
        return copyValues(new LinearRegression(uid), extra);
    }

    @Override
    public String uid() {
        return uid;
    }

    private <T> LinearRegression with(Param<T> param, T value) {
        set(param, value);
        return this;
    }
}
