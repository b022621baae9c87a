package io.plumbline.ml;

import java.util.List;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.param.Params;

/** The parameters of {@link LinearRegression} and its model. Those that MLlib's also has mean the same. */
public interface LinearRegressionParams extends Params {
    default Param<String> formula() {
        return new Param<>(
                uid(), "formula", "a formula as in R; if set, featuresCol, labelCol and fitIntercept are not used");
    }

    default Param<String> featuresCol() {
        return new Param<>(uid(), "featuresCol", "the column of feature vectors");
    }

    default Param<String> labelCol() {
        return new Param<>(uid(), "labelCol", "the response column");
    }

    default Param<String> predictionCol() {
        return new Param<>(uid(), "predictionCol", "the column that the model adds");
    }

    default Param<String> weightCol() {
        return new Param<>(uid(), "weightCol", "the column of weights; empty for none");
    }

    default BooleanParam fitIntercept() {
        return new BooleanParam(uid(), "fitIntercept", "whether to fit an intercept");
    }

    default DoubleParam regParam() {
        return new DoubleParam(uid(), "regParam", "the strength of the penalty", ParamValidators.gtEq(0));
    }

    default DoubleParam elasticNetParam() {
        return new DoubleParam(
                uid(), "elasticNetParam", "the lasso's share of the penalty", ParamValidators.inRange(0, 1));
    }

    default BooleanParam standardization() {
        return new BooleanParam(uid(), "standardization", "whether the penalty applies to standardized features");
    }

    default Param<String> options() {
        return new Param<>(uid(), "options", "any other keys of a job file, such as: covariance = HC3, solver = tsqr");
    }

    default BooleanParam replayQuery() {
        return new BooleanParam(
                uid(),
                "replayQuery",
                "whether to compute the model's columns as data.query did, even if the input has them");
    }

    /** Changes nothing: the solution is always exact. */
    default IntParam maxIter() {
        return new IntParam(uid(), "maxIter", Stages.UNUSED, ParamValidators.gtEq(0));
    }

    /** Changes nothing: the solution is always exact. */
    default DoubleParam tol() {
        return new DoubleParam(uid(), "tol", Stages.UNUSED, ParamValidators.gtEq(0));
    }

    /** Changes nothing. Plumbline's own {@code solver} goes in {@link #options}. */
    default Param<String> solver() {
        return new Param<>(uid(), "solver", Stages.UNUSED, ParamValidators.inArray(Stages.SOLVERS));
    }

    /** Changes nothing. */
    default IntParam aggregationDepth() {
        return new IntParam(uid(), "aggregationDepth", Stages.UNUSED, ParamValidators.gtEq(2));
    }

    /** Changes nothing. */
    default DoubleParam maxBlockSizeInMB() {
        return new DoubleParam(uid(), "maxBlockSizeInMB", Stages.UNUSED, ParamValidators.gtEq(0));
    }

    /** Only {@code squaredError} can be fitted. */
    default Param<String> loss() {
        return new Param<>(
                uid(),
                "loss",
                "squaredError; huber is refused",
                ParamValidators.inArray(List.of(Stages.SQUARED_ERROR, "huber")));
    }

    /** As in MLlib, the squared error does not use it. */
    default DoubleParam epsilon() {
        return new DoubleParam(uid(), "epsilon", "the shape of the Huber loss", ParamValidators.gt(1));
    }

    default String getFormula() {
        return getOrDefault(formula());
    }

    default String getOptions() {
        return getOrDefault(options());
    }

    default String getFeaturesCol() {
        return getOrDefault(featuresCol());
    }

    default String getLabelCol() {
        return getOrDefault(labelCol());
    }

    default String getPredictionCol() {
        return getOrDefault(predictionCol());
    }

    default String getWeightCol() {
        return getOrDefault(weightCol());
    }

    default String getSolver() {
        return getOrDefault(solver());
    }

    default String getLoss() {
        return getOrDefault(loss());
    }

    default boolean getFitIntercept() {
        return (Boolean) getOrDefault(fitIntercept());
    }

    default boolean getStandardization() {
        return (Boolean) getOrDefault(standardization());
    }

    default boolean getReplayQuery() {
        return (Boolean) getOrDefault(replayQuery());
    }

    default int getMaxIter() {
        return (Integer) getOrDefault(maxIter());
    }

    default int getAggregationDepth() {
        return (Integer) getOrDefault(aggregationDepth());
    }

    default double getRegParam() {
        return (Double) getOrDefault(regParam());
    }

    default double getElasticNetParam() {
        return (Double) getOrDefault(elasticNetParam());
    }

    default double getTol() {
        return (Double) getOrDefault(tol());
    }

    default double getEpsilon() {
        return (Double) getOrDefault(epsilon());
    }

    default double getMaxBlockSizeInMB() {
        return (Double) getOrDefault(maxBlockSizeInMB());
    }
}
