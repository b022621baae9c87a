package io.plumbline.internal.estimate;

import io.plumbline.internal.design.Folds;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.keys.Variants;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;

/** A way from a design and its rows to a fit. To add one, implement this and list it in {@link #ALL}. */
public interface Estimator extends Serializable {
    Variants<Estimator> ALL = new Variants<>(
            "method",
            List.of(
                    LeastSquaresEstimator.VARIANT,
                    ShrinkageEstimator.RIDGE,
                    ShrinkageEstimator.LASSO,
                    ShrinkageEstimator.ELASTIC_NET,
                    ShrinkageEstimator.PCR,
                    SubsetEstimator.VARIANT));

    /** The value of {@code method}. */
    String name();

    Fit fit(Problem problem) throws IOException;

    default Folds folds() {
        return Folds.NONE;
    }

    /** Refuses, before any pass, a design that it cannot fit. */
    default void check(Recipe recipe) {}

    default boolean takesSeveralResponses() {
        return false;
    }

    default boolean givesStandardErrors() {
        return true;
    }
}
