package io.plumbline.ml;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.LinearModel;
import io.plumbline.Predictions;
import io.plumbline.Predictor;
import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.data.Query;
import io.plumbline.internal.design.formula.Expr;
import io.plumbline.internal.design.formula.Parser;
import io.plumbline.internal.engine.spark.Columns;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.numeric.Blas;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The model that {@link LinearRegression} fits. It saves its whole model folder, so inference survives loading. */
public final class LinearRegressionModel extends Model<LinearRegressionModel>
        implements LinearRegressionParams, MLWritable, Summarized {
    private static final long serialVersionUID = 1L;
    private static final String FOLDER = "/model";

    /** The estimates as MLlib has them. */
    private record Line(Vector slopes, double intercept, boolean hasOffset) {}

    private final String uid;
    private final @Nullable LinearModel model;
    /** With the training rows, which only the program that fitted the model has. */
    private transient @Nullable LinearRegressionTrainingSummary training;

    private transient @Nullable Line line;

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
        return StoredParams.reader((parameters, spark, path) -> parameters.copyValues(
                new LinearRegressionModel(parameters.uid, LinearModel.load(spark, path + FOLDER)), ParamMap.empty()));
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
        return line().slopes.copy();
    }

    public double intercept() {
        return line().intercept;
    }

    public int numFeatures() {
        return line().slopes.size();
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
                : new LinearRegressionTrainingSummary(
                        linearModel(),
                        ScoredRows.unavailable(
                                withPredictionColumn(), "A loaded model does not have its training rows"));
    }

    /** The statistics of the model on other rows. */
    public LinearRegressionSummary evaluate(Dataset<?> data) {
        LinearRegressionModel frozen = withPredictionColumn();
        ScoredRows rows = ScoredRows.of(frozen, data::toDF, weights());
        // As in MLlib, wrong data is an error here, and the statistics are of the data as it is now.
        rows.errors();
        return new LinearRegressionSummary(rows, numFeatures(), new Coefficients(linearModel()).hasIntercept());
    }

    /** The prediction for one vector. Under a formula, its elements are the design's columns but for the intercept. */
    public double predict(Vector features) {
        Line fitted = line();
        if (fitted.hasOffset) {
            throw new InvalidInputException("A vector has no place for the formula's offset. Use transform.");
        }
        if (features.size() != fitted.slopes.size()) {
            throw new InvalidInputException(
                    "The vector has size %d, where %d is expected. Assemble the same features as for training.",
                    features.size(), fitted.slopes.size());
        }
        return dot(features, fitted.slopes.toArray()) + fitted.intercept;
    }

    /** Not MLlib's, which looks for a native library and emulates FMA where the processor has none. */
    private static double dot(Vector features, double[] slopes) {
        if (!(features instanceof SparseVector sparse)) {
            return Blas.dot(features.toArray(), slopes);
        }
        double sum = 0;
        for (int k = 0; k < sparse.indices().length; k++) {
            sum += sparse.values()[k] * slopes[sparse.indices()[k]];
        }
        return sum;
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
        transformSchema(data.schema());
        String column = getPredictionCol();
        if (column.isEmpty()) {
            return data.toDF();
        }
        Predictions predictions = predictor().apply(data.toDF());
        predictions.warnings().forEach(LoggerFactory.getLogger(LinearRegressionModel.class)::warn);
        return Columns.withLastMetadata(predictions.rows(), Stages.numeric(column));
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
        Job job = new StageJob(this).validated();
        LinearRegressionModel frozen = withPredictionColumn();
        String query = job.data().query();
        String heldOut = job.sampling().holdoutPredicate();
        ScoredRows rows = job.sampling().holdoutFraction() > 0
                ? ScoredRows.unavailable(frozen, "A random holdout does not tell which rows were fitted")
                : ScoredRows.of(
                        frozen.setReplayQuery(false),
                        () -> heldOut == null
                                ? Query.over(data, query)
                                : Query.over(data, query).where(functions.not(functions.expr(heldOut))),
                        job.sampling().weights());
        training = new LinearRegressionTrainingSummary(linearModel(), rows);
        return this;
    }

    /** Scores as the parameters now say. */
    Predictor predictor() {
        Predictor plain = linearModel().predictor().withColumn(getPredictionCol());
        Predictor predictor = getReplayQuery() ? plain.withQueryReplayed() : plain;
        return getFormula().isEmpty()
                ? renamed(predictor, Parser.formula(linearModel().formula()).predictors(), getFeaturesCol())
                : predictor;
    }

    /** As {@link #predictor}, with the label after the prediction. */
    Predictor labelling() {
        Predictor predictor = predictor().withObserved();
        return getFormula().isEmpty()
                ? renamed(predictor, Parser.formula(linearModel().formula()).response(), getLabelCol())
                : predictor;
    }

    /** Reads the one column on a side of the formula from another. */
    private static Predictor renamed(Predictor predictor, Expr side, String given) {
        List<String> trained = side.walk()
                .flatMap(part -> part instanceof Expr.Name name ? Stream.of(name.name()) : Stream.empty())
                .toList();
        return trained.size() != 1 || trained.get(0).equals(given)
                ? predictor
                : predictor.withInput(trained.get(0), given);
    }

    private @Nullable String weights() {
        return getWeightCol().isEmpty()
                ? new StageJob(this).validated().sampling().weights()
                : getWeightCol();
    }

    /** A copy that later changes to the parameters do not reach, and that does add a column. */
    private LinearRegressionModel withPredictionColumn() {
        LinearRegressionModel copy = copy(ParamMap.empty());
        return getPredictionCol().isEmpty() ? copy.setPredictionCol(Identifiable.randomUID("prediction")) : copy;
    }

    private Line line() {
        Line known = line;
        if (known == null) {
            Coefficients coefficients = new Coefficients(linearModel());
            known = new Line(
                    coefficients.slopes(),
                    coefficients.intercept(),
                    Parser.formula(linearModel().formula())
                            .predictors()
                            .walk()
                            .anyMatch(part -> part instanceof Expr.Call call
                                    && call.function().equals("offset")));
            line = known;
        }
        return known;
    }
}
