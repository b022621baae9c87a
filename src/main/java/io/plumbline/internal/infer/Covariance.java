package io.plumbline.internal.infer;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;

/** How the covariance of the coefficients is estimated. To add one, implement this and list it in {@link Covariances}. */
public interface Covariance extends Serializable {
    /** As {@code summary} names it. */
    String label();

    /** The columns whose {@link Derived.Label} it reads. A row that lacks one is dropped. */
    default List<String> labelled() {
        return List.of();
    }

    /** Whether it reads the rows' times. A row that lacks one is dropped. */
    default boolean needsTime() {
        return false;
    }

    default boolean needsLeverages() {
        return false;
    }

    /** What turns the fit's scores into its covariance; empty if the sketch has told that already. */
    Optional<Analysis<?>> analysis(Residuals.Subject fit);

    /** Whether {@link #analysis} has one. */
    default boolean needsResiduals() {
        return true;
    }
}
