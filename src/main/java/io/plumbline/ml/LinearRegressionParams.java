package io.plumbline.ml;

import java.util.List;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;

/** The parameters of {@link LinearRegression} and its model. Those that MLlib's also has mean the same. */
public interface LinearRegressionParams extends RegressionParams {
    default DoubleParam elasticNetParam() {
        return new DoubleParam(
                uid(), "elasticNetParam", "the lasso's share of the penalty", ParamValidators.inRange(0, 1));
    }

    default BooleanParam standardization() {
        return new BooleanParam(uid(), "standardization", "whether the penalty applies to standardized features");
    }

    /** Changes nothing: the solution is always exact. */
    @Override
    default IntParam maxIter() {
        return new IntParam(uid(), "maxIter", Stages.UNUSED, ParamValidators.gtEq(0));
    }

    /** Changes nothing: the solution is always exact. */
    @Override
    default DoubleParam tol() {
        return new DoubleParam(uid(), "tol", Stages.UNUSED, ParamValidators.gtEq(0));
    }

    /** Changes nothing. Plumbline's own {@code solver} goes in {@link #options}. */
    @Override
    default Param<String> solver() {
        return new Param<>(uid(), "solver", Stages.UNUSED, ParamValidators.inArray(Stages.SOLVERS));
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

    default String getLoss() {
        return getOrDefault(loss());
    }

    default boolean getStandardization() {
        return (Boolean) getOrDefault(standardization());
    }

    default double getElasticNetParam() {
        return (Double) getOrDefault(elasticNetParam());
    }

    default double getEpsilon() {
        return (Double) getOrDefault(epsilon());
    }

    default double getMaxBlockSizeInMB() {
        return (Double) getOrDefault(maxBlockSizeInMB());
    }
}
