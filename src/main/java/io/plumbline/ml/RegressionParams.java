package io.plumbline.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.param.Params;

/** The parameters that all stages and their models have. Those that MLlib's also have mean the same. */
public interface RegressionParams extends Params {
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

    default Param<String> options() {
        return new Param<>(uid(), "options", "any other keys of a job file, such as: covariance = HC3, solver = tsqr");
    }

    default BooleanParam replayQuery() {
        return new BooleanParam(
                uid(),
                "replayQuery",
                "whether to compute the model's columns as data.query did, even if the input has them");
    }

    /** Changes nothing. */
    default IntParam aggregationDepth() {
        return new IntParam(uid(), "aggregationDepth", Stages.UNUSED, ParamValidators.gtEq(2));
    }

    IntParam maxIter();

    DoubleParam tol();

    Param<String> solver();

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

    default boolean getFitIntercept() {
        return (Boolean) getOrDefault(fitIntercept());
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

    default double getTol() {
        return (Double) getOrDefault(tol());
    }
}
