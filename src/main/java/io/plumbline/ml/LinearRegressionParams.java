package io.plumbline.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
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
}
