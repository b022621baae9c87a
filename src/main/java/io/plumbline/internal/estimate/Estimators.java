package io.plumbline.internal.estimate;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.design.formula.Formula;
import io.plumbline.internal.family.Distribution;
import io.plumbline.internal.keys.Key;
import io.plumbline.internal.keys.Settings;
import io.plumbline.internal.keys.Variants;
import java.util.List;
import java.util.stream.Stream;

/** Every estimator, by the values of {@code method} and {@code family}. */
public final class Estimators {
    private static final Variants<Estimator> METHODS = new Variants<>(
            "method",
            List.of(
                    LeastSquaresEstimator.VARIANT,
                    ShrinkageEstimator.RIDGE,
                    ShrinkageEstimator.LASSO,
                    ShrinkageEstimator.ELASTIC_NET,
                    ShrinkageEstimator.PCR,
                    SubsetEstimator.VARIANT));

    public static final List<Key> KEYS = Stream.of(METHODS.keys(), Distribution.KEYS, List.of(GlmEstimator.LIMIT))
            .flatMap(List::stream)
            .toList();

    private Estimators() {}

    public static Estimator read(Settings job, Formula formula) {
        Estimator linear = METHODS.read(job);
        Distribution distribution = Distribution.of(job);
        if (formula.laterParts().findAny().isPresent()) {
            String plain = "to a formula without absorbed effects or instruments";
            job.require(linear instanceof LeastSquaresEstimator, "method", "ols with absorbed effects or instruments");
            job.onlyIf(false, plain, "refine");
            job.onlyIf(formula.absorbed() == null, "without absorbed effects", "state");
            job.onlyIf(formula.instruments() == null, "without instruments", "tables");
            job.onlyIf(
                    formula.instruments() == null || distribution.isLinear(),
                    "without instruments",
                    "family",
                    "link",
                    "link-power");
        }
        if (distribution.isLinear()) {
            job.onlyIf(false, "with a family or a link that needs iterations", GlmEstimator.LIMIT.name());
            return formula.instruments() == null ? linear : new TwoStageEstimator(RankDeficient.of(job));
        }
        if (!(linear instanceof LeastSquaresEstimator)) {
            throw new InvalidInputException(
                    "method = %s fits only linear models, and not family = %s with link = %s. Remove method and its keys, or family and link.",
                    linear.name(),
                    distribution.family().name(),
                    distribution.link().label());
        }
        return GlmEstimator.of(job, distribution);
    }
}
