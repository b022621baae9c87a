package io.plumbline.internal.estimate;

import io.plumbline.internal.design.Folds;
import io.plumbline.internal.design.Recipe;
import java.io.IOException;
import java.io.Serializable;

/** A way from a design and its rows to a fit. To add one, implement this and list it in {@link Estimators}. */
public interface Estimator extends Serializable {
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
