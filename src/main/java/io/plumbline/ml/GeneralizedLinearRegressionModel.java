package io.plumbline.ml;

import static io.plumbline.internal.common.ColumnNames.FAMILY;
import static io.plumbline.internal.common.ColumnNames.LINK;
import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.LinearModel;
import io.plumbline.internal.family.Link;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SizeEstimator;
import org.jspecify.annotations.Nullable;

/** The model that {@link GeneralizedLinearRegression} fits. It saves its whole model folder, so inference survives loading. */
public final class GeneralizedLinearRegressionModel extends Model<GeneralizedLinearRegressionModel>
        implements GeneralizedLinearRegressionParams, MLWritable {
    private static final long serialVersionUID = 1L;
    private static final String FOLDER = "/model";

    /** What scores one vector. */
    private record Curve(Line line, Link link) {}

    private final String uid;
    private final @Nullable LinearModel model;
    /** With the training rows, which only the program that fitted the model has. */
    private transient @Nullable GeneralizedLinearRegressionTrainingSummary training;

    private transient @Nullable Curve curve;

    /** Internal: the service loader of Spark Connect needs it. */
    public GeneralizedLinearRegressionModel() {
        this("");
    }

    /** Internal: MLlib's reader needs it, to restore the parameters. */
    public GeneralizedLinearRegressionModel(String uid) {
        this(uid, null);
    }

    GeneralizedLinearRegressionModel(String uid, @Nullable LinearModel model) {
        this.uid = uid;
        this.model = model;
        Stages.setGeneralizedDefaults(this);
    }

    public static MLReader<GeneralizedLinearRegressionModel> read() {
        return StoredParams.reader(
                GeneralizedLinearRegressionModel.class,
                (parameters, spark, path) -> parameters.copyValues(
                        new GeneralizedLinearRegressionModel(parameters.uid, LinearModel.load(spark, path + FOLDER)),
                        ParamMap.empty()));
    }

    public static GeneralizedLinearRegressionModel load(String path) {
        return read().load(path);
    }

    /** The model with all its tables and tests. */
    public LinearModel linearModel() {
        return requireNonNull(model, "This model was neither fitted nor loaded");
    }

    /** The coefficients but for the intercept, with 0 for the aliased. */
    public Vector coefficients() {
        return curve().line.slopes().copy();
    }

    public double intercept() {
        return curve().line.intercept();
    }

    public int numFeatures() {
        return curve().line.slopes().size();
    }

    /** Whether the summary has the training rows. As in MLlib, that of a loaded model has not. */
    public boolean hasSummary() {
        return training != null;
    }

    /** The training statistics. Those that need no rows survive loading. */
    public GeneralizedLinearRegressionTrainingSummary summary() {
        return training != null
                ? training
                : new GeneralizedLinearRegressionTrainingSummary(ScoredRows.ofLoaded(stage()));
    }

    /** The statistics of the model on other rows, which are read when one is asked for. */
    public GeneralizedLinearRegressionSummary evaluate(Dataset<?> data) {
        transformSchema(data.schema());
        return new GeneralizedLinearRegressionSummary(ScoredRows.of(stage(), data.toDF()));
    }

    /**
     * The mean for one vector, with 0 for {@code offsetCol}. Under a formula, its elements are the design's columns but
     * for the intercept.
     */
    public double predict(Vector features) {
        Curve fitted = curve();
        return fitted.link.mean(fitted.line.at(features));
    }

    @CanIgnoreReturnValue
    public GeneralizedLinearRegressionModel setFeaturesCol(String value) {
        return with(featuresCol(), value);
    }

    @CanIgnoreReturnValue
    public GeneralizedLinearRegressionModel setPredictionCol(String value) {
        return with(predictionCol(), value);
    }

    @CanIgnoreReturnValue
    public GeneralizedLinearRegressionModel setLinkPredictionCol(String value) {
        return with(linkPredictionCol(), value);
    }

    /** Whether to compute the model's columns as a {@code data.query} among the options did, whatever the input has. */
    @CanIgnoreReturnValue
    public GeneralizedLinearRegressionModel setReplayQuery(boolean value) {
        return with(replayQuery(), value);
    }

    @Override
    public Dataset<Row> transform(Dataset<?> data) {
        return stage().transform(data.toDF());
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return Stages.withPredictions(this, schema);
    }

    @Override
    public GeneralizedLinearRegressionModel copy(ParamMap extra) {
        GeneralizedLinearRegressionModel copy = copyValues(new GeneralizedLinearRegressionModel(uid, model), extra);
        copy.training = training;
        return copy.setParent(parent());
    }

    @Override
    public MLWriter write() {
        return StoredParams.writer(this, (spark, path) -> linearModel().save(spark, path + FOLDER, false));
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
        return "GeneralizedLinearRegressionModel: uid=" + uid
                + (model == null
                        ? ""
                        : ", family=%s, link=%s, numFeatures=%s"
                                .formatted(
                                        model.summary().text(0, FAMILY),
                                        model.summary().text(0, LINK),
                                        numFeatures()));
    }

    /** Gives the summary the rows that the job was fitted on. Nothing is read until it needs them. */
    @CanIgnoreReturnValue
    GeneralizedLinearRegressionModel trainedOn(Dataset<Row> data) {
        training = new GeneralizedLinearRegressionTrainingSummary(ScoredRows.ofTraining(stage(), data));
        return this;
    }

    private FittedStage stage() {
        return new FittedStage(this, linearModel());
    }

    private Curve curve() {
        Curve known = curve;
        if (known == null) {
            known = new Curve(Line.of(stage()), stage().distribution().link());
            curve = known;
        }
        return known;
    }

    private <T> GeneralizedLinearRegressionModel with(Param<T> param, T value) {
        set(param, value);
        return this;
    }
}
