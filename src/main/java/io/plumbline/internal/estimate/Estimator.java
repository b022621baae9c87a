package io.plumbline.internal.estimate;

import io.plumbline.internal.design.Folds;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.family.Distribution;
import java.io.IOException;
import java.io.Serializable;

/** A way from a design and its rows to a fit. To add one, implement this and list it in {@link Estimators}. */
public interface Estimator extends Serializable {
    /** As the column {@code method} of the summary gives it. */
    String name();

    Fit fit(Problem problem) throws IOException;

    default Distribution distribution() {
        return Distribution.LINEAR;
    }

    /** Whether it reads the rows again and again, so that they are worth caching, and no sketch can stand for them. */
    default boolean iterates() {
        return false;
    }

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
