package io.plumbline.ml;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.LinearModel;
import java.util.function.Consumer;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SizeEstimator;
import org.jspecify.annotations.Nullable;

/** The model that {@link LinearRegression} fits. It saves its whole model folder, so inference survives loading. */
public final class LinearRegressionModel extends Model<LinearRegressionModel>
        implements LinearRegressionParams, MLWritable, Summarized {
    private static final long serialVersionUID = 1L;
    private static final String FOLDER = "/model";

    private final String uid;
    private final @Nullable LinearModel model;
    /** With the training rows, which only the program that fitted the model has. */
    private transient @Nullable LinearRegressionTrainingSummary training;

    private transient @Nullable Line line;

    /** Internal: the service loader of Spark Connect needs it. */
    public LinearRegressionModel() {
        this("");
    }

    /** Internal: MLlib's reader needs it, to restore the parameters. */
    public LinearRegressionModel(String uid) {
        this(uid, null);
    }

    LinearRegressionModel(String uid, @Nullable LinearModel model) {
        this(uid, model, Stages::setDefaults);
    }

    private LinearRegressionModel(String uid, @Nullable LinearModel model, Consumer<LinearRegressionParams> defaults) {
        this.uid = uid;
        this.model = model;
        defaults.accept(this);
    }

    public static MLReader<LinearRegressionModel> read() {
        return StoredParams.reader(
                LinearRegressionModel.class,
                (parameters, spark, path) -> parameters.copyValues(
                        new LinearRegressionModel(parameters.uid, LinearModel.load(spark, path + FOLDER)),
                        ParamMap.empty()));
    }

    public static LinearRegressionModel load(String path) {
        return read().load(path);
    }

    /** The model with all its tables and tests. */
    public LinearModel linearModel() {
        return requireNonNull(model, "This model was neither fitted nor loaded");
    }

    /** The coefficients but for the intercept, with 0 for the aliased. */
    public Vector coefficients() {
        return line().slopes().copy();
    }

    public double intercept() {
        return line().intercept();
    }

    public int numFeatures() {
        return line().slopes().size();
    }

    /** 1, as in MLlib under the squared error. The residual standard error is in {@link #linearModel}. */
    public double scale() {
        return 1;
    }

    /** Whether the summary has the training rows. As in MLlib, that of a loaded model has not. */
    public boolean hasSummary() {
        return training != null;
    }

    /** The training statistics. Those that need no rows survive loading. */
    @Override
    public LinearRegressionTrainingSummary summary() {
        return training != null
                ? training
                : new LinearRegressionTrainingSummary(linearModel(), ScoredRows.ofLoaded(stage()));
    }

    /** The statistics of the model on other rows. */
    public LinearRegressionSummary evaluate(Dataset<?> data) {
        ScoredRows rows = ScoredRows.of(stage(), data.toDF());
        // As in MLlib, wrong data is an error here, and the statistics are of the data as it is now.
        rows.errors();
        return new LinearRegressionSummary(rows);
    }

    /** The prediction for one vector. Under a formula, its elements are the design's columns but for the intercept. */
    public double predict(Vector features) {
        return line().at(features);
    }

    @CanIgnoreReturnValue
    public LinearRegressionModel setFeaturesCol(String value) {
        set(featuresCol(), value);
        return this;
    }

    @CanIgnoreReturnValue
    public LinearRegressionModel setPredictionCol(String value) {
        set(predictionCol(), value);
        return this;
    }

    /** Whether to compute the model's columns as a {@code data.query} among the options did, whatever the input has. */
    @CanIgnoreReturnValue
    public LinearRegressionModel setReplayQuery(boolean value) {
        set(replayQuery(), value);
        return this;
    }

    @Override
    public Dataset<Row> transform(Dataset<?> data) {
        return stage().transform(data.toDF());
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return Stages.withPrediction(this, schema);
    }

    @Override
    public LinearRegressionModel copy(ParamMap extra) {
        LinearRegressionModel copy = copyValues(new LinearRegressionModel(uid, model), extra);
        copy.training = training;
        return copy.setParent(parent());
    }

    @Override
    public MLWriter write() {
        return StoredParams.writer(
                this,
                new LinearRegressionModel(uid, null, Stages::setFirstDefaults),
                (spark, path) -> linearModel().save(spark, path + FOLDER, false));
    }

    /** Internal: for Spark Connect's cache. MLlib's own estimate would walk through the training rows' session. */
    @SuppressWarnings("MissingOverride") // Spark 3.5 lacks it.
    public long estimatedSize() {
        return SizeEstimator.estimate(linearModel());
    }

    @Override
    public String uid() {
        return uid;
    }

    @Override
    public String toString() {
        return "LinearRegressionModel: uid=" + uid + (model == null ? "" : ", numFeatures=" + numFeatures());
    }

    /** Gives the summary the rows that the job was fitted on. Nothing is read until it needs them. */
    @CanIgnoreReturnValue
    LinearRegressionModel trainedOn(Dataset<Row> data) {
        training = new LinearRegressionTrainingSummary(linearModel(), ScoredRows.ofTraining(stage(), data));
        return this;
    }

    private FittedStage stage() {
        return new FittedStage(this, linearModel());
    }

    private Line line() {
        Line known = line;
        if (known == null) {
            known = Line.of(stage());
            line = known;
        }
        return known;
    }
}
