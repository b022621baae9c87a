package io.plumbline.ml;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.LinearModel;
import io.plumbline.Regression;
import io.plumbline.error.InvalidInputException;
import io.plumbline.formula.Expr;
import io.plumbline.formula.Parser;
import io.plumbline.table.Table;
import java.util.Set;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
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
        this.uid = uid;
        Stages.setDefaults(this);
    }

    public static MLReader<LinearRegression> read() {
        return new DefaultParamsReader<>();
    }

    public static LinearRegression load(String path) {
        return read().load(path);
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

    /** Accepted so that code for MLlib compiles. The solution is always exact, whatever this is. */
    @CanIgnoreReturnValue
    public LinearRegression setMaxIter(int unused) {
        return this;
    }

    /** Accepted so that code for MLlib compiles. The solution is always exact, whatever this is. */
    @CanIgnoreReturnValue
    public LinearRegression setTol(double unused) {
        return this;
    }

    /** Accepted so that code for MLlib compiles. Plumbline's own {@code solver} goes in {@link #setOptions}. */
    @CanIgnoreReturnValue
    public LinearRegression setSolver(String value) {
        if (!Set.of("auto", "normal", "l-bfgs").contains(value)) {
            throw new InvalidInputException(
                    "'%s' is not one of MLlib's solvers. For Plumbline's, use setOptions(\"solver = tsqr\").", value);
        }
        return this;
    }

    /** Any other keys of a job file, such as {@code "covariance = HC3, solver = tsqr"}. */
    @CanIgnoreReturnValue
    public LinearRegression setOptions(String value) {
        return with(options(), value);
    }

    @Override
    public LinearRegressionModel fit(Dataset<?> data) {
        transformSchema(data.schema());
        Regression regression = Regression.parse(getOrDefault(options())).option("formula", formulaText());
        if (!getOrDefault(weightCol()).isEmpty()) {
            regression = regression.option("weights", getOrDefault(weightCol()));
        }
        LinearModel model = penalized(regression, data.toDF()).fit(data.toDF());
        if (model.summary().size() > 1) {
            throw new InvalidInputException("A pipeline stage predicts one response. Use one stage for each.");
        }
        return copyValues(new LinearRegressionModel(uid, model), ParamMap.empty())
                .setParent(this);
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return Stages.withPrediction(this, schema);
    }

    @Override
    public LinearRegression copy(ParamMap extra) {
        return copyValues(new LinearRegression(uid), extra);
    }

    @Override
    public String uid() {
        return uid;
    }

    /** MLlib divides the ridge part of its penalty by the response's deviation, which takes a pass of its own. */
    private Regression penalized(Regression plain, Dataset<Row> data) {
        double penalty = (Double) getOrDefault(regParam());
        double share = (Double) getOrDefault(elasticNetParam());
        if (penalty == 0) {
            return plain;
        }
        double ridge = 0;
        if (share < 1) {
            String response = Parser.formula(formulaText()).response().text();
            Regression mean = Regression.of(response + " ~ 1").option("refine", "never");
            Table summary = (getOrDefault(weightCol()).isEmpty()
                            ? mean
                            : mean.option("weights", getOrDefault(weightCol())))
                    .fit(data)
                    .summary();
            double deviation = Math.sqrt(summary.number(0, "tss") / summary.number(0, "weight_sum"));
            ridge = penalty * (1 - share) / (deviation > 0 ? deviation : 1);
        }
        double lambda = penalty * share + ridge;
        return plain.option("method", "elastic-net")
                .option("lambda", lambda)
                .option("alpha", penalty * share / lambda)
                .option("standardize", getOrDefault(standardization()));
    }

    private String formulaText() {
        if (!getOrDefault(formula()).isEmpty()) {
            return getOrDefault(formula());
        }
        return new Expr.Name(getOrDefault(labelCol())).canonical()
                + ((Boolean) getOrDefault(fitIntercept()) ? " ~ " : " ~ 0 + ")
                + new Expr.Name(getOrDefault(featuresCol())).canonical();
    }

    private <T> LinearRegression with(Param<T> param, T value) {
        set(param, value);
        return this;
    }
}
