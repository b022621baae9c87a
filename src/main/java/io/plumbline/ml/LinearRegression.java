package io.plumbline.ml;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.LinearModel;
import io.plumbline.Regression;
import io.plumbline.error.InvalidInputException;
import io.plumbline.formula.Expr;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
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
        LinearModel model = regression.fit(data.toDF());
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
