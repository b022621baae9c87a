package io.plumbline.ml;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.LinearModel;
import java.util.Arrays;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The model that {@link LinearRegression} fits. It saves its whole model folder, so inference survives loading. */
public final class LinearRegressionModel extends Model<LinearRegressionModel>
        implements LinearRegressionParams, MLWritable {
    private static final long serialVersionUID = 1L;
    private static final String FOLDER = "/model";

    private final String uid;
    private final @Nullable LinearModel model;

    /** Internal: MLlib's reader needs it, to restore the parameters. */
    public LinearRegressionModel(String uid) {
        this(uid, null);
    }

    LinearRegressionModel(String uid, @Nullable LinearModel model) {
        this.uid = uid;
        this.model = model;
        Stages.setDefaults(this);
    }

    public static MLReader<LinearRegressionModel> read() {
        return new MLReader<>() {
            @Override
            public LinearRegressionModel load(String path) {
                LinearRegressionModel parameters = new DefaultParamsReader<LinearRegressionModel>()
                        .session(sparkSession())
                        .load(path);
                return parameters.copyValues(
                        new LinearRegressionModel(parameters.uid, LinearModel.load(sparkSession(), path + FOLDER)),
                        ParamMap.empty());
            }
        };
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
        return Vectors.dense(Arrays.stream(summary().slopes("estimate"))
                .map(value -> Double.isNaN(value) ? 0 : value)
                .toArray());
    }

    public double intercept() {
        return summary().hasIntercept() ? linearModel().coefficients().number(0, "estimate") : 0;
    }

    public int numFeatures() {
        return coefficients().size();
    }

    public LinearRegressionSummary summary() {
        return new LinearRegressionSummary(linearModel());
    }

    @CanIgnoreReturnValue
    public LinearRegressionModel setPredictionCol(String value) {
        set(predictionCol(), value);
        return this;
    }

    @Override
    public Dataset<Row> transform(Dataset<?> data) {
        transformSchema(data.schema());
        return linearModel()
                .predictor()
                .withColumn(getOrDefault(predictionCol()))
                .apply(data.toDF())
                .rows();
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return Stages.withPrediction(this, schema);
    }

    @Override
    public LinearRegressionModel copy(ParamMap extra) {
        return copyValues(new LinearRegressionModel(uid, model), extra).setParent(parent());
    }

    @Override
    public MLWriter write() {
        return new DefaultParamsWriter(this) {
            @Override
            public void saveImpl(String path) {
                super.saveImpl(path);
                linearModel().save(sparkSession(), path + FOLDER, false);
            }
        };
    }

    @Override
    public String uid() {
        return uid;
    }
}
