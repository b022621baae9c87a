package io.plumbline.internal.estimate;

import io.plumbline.internal.keys.Variants;
import java.util.List;

/** Every estimator, by the value of {@code method}. */
public final class Estimators {
    public static final Variants<Estimator> ALL = new Variants<>(
            "method",
            List.of(
                    LeastSquaresEstimator.VARIANT,
                    ShrinkageEstimator.RIDGE,
                    ShrinkageEstimator.LASSO,
                    ShrinkageEstimator.ELASTIC_NET,
                    ShrinkageEstimator.PCR,
                    SubsetEstimator.VARIANT));

    private Estimators() {}
}
