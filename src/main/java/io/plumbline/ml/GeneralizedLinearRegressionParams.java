package io.plumbline.ml;

import java.util.List;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;

/** The parameters of {@link GeneralizedLinearRegression} and its model. Those that MLlib's also has mean the same. */
public interface GeneralizedLinearRegressionParams extends RegressionParams {
    /** One of MLlib's five, or any other of a job. */
    default Param<String> family() {
        AnyCase names = new AnyCase(
                "gaussian",
                "binomial",
                "poisson",
                "gamma",
                "tweedie",
                "quasibinomial",
                "quasipoisson",
                "negative-binomial",
                "inverse-gaussian");
        return new Param<>(uid(), "family", "how the response varies: " + names, names);
    }

    /** If not set, the family's usual one. {@code tweedie} reads {@link #linkPower} in its place. */
    default Param<String> link() {
        AnyCase names = new AnyCase("identity", "log", "inverse", "logit", "probit", "cloglog", "sqrt");
        return new Param<>(uid(), "link", "for all families but tweedie: " + names, names);
    }

    default DoubleParam variancePower() {
        return new DoubleParam(
                uid(),
                "variancePower",
                "for tweedie, the power of the mean in the variance: 0, or 1 or more",
                new VariancePower());
    }

    default DoubleParam linkPower() {
        return new DoubleParam(
                uid(),
                "linkPower",
                "for tweedie, the power of the mean that is linear, with 0 for its logarithm; 1 - variancePower if not set");
    }

    default Param<String> offsetCol() {
        return new Param<>(uid(), "offsetCol", "the column that is added to the linear predictor; empty for none");
    }

    default Param<String> linkPredictionCol() {
        return new Param<>(
                uid(), "linkPredictionCol", "the column for the prediction on the link's scale; empty for none");
    }

    /** A fit runs until it converges, and fails after 100 iterations or after this many, whichever is more. */
    @Override
    default IntParam maxIter() {
        return new IntParam(
                uid(), "maxIter", "if above 100, the iterations after which a fit fails", ParamValidators.gtEq(0));
    }

    /** Changes nothing: a fit always runs until it has converged. */
    @Override
    default DoubleParam tol() {
        return new DoubleParam(uid(), "tol", Stages.UNUSED, ParamValidators.gtEq(0));
    }

    /** Only {@code irls}. Plumbline's own {@code solver} goes in {@link #options}. */
    @Override
    default Param<String> solver() {
        return new Param<>(uid(), "solver", Stages.IRLS, ParamValidators.inArray(List.of(Stages.IRLS)));
    }

    default String getFamily() {
        return getOrDefault(family());
    }

    default String getLink() {
        return getOrDefault(link());
    }

    default String getOffsetCol() {
        return getOrDefault(offsetCol());
    }

    default String getLinkPredictionCol() {
        return getOrDefault(linkPredictionCol());
    }

    default double getVariancePower() {
        return (Double) getOrDefault(variancePower());
    }

    default double getLinkPower() {
        return (Double) getOrDefault(linkPower());
    }
}
