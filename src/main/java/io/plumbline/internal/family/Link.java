package io.plumbline.internal.family;

import java.io.Serializable;

/** The function of the mean that is linear in the coefficients. */
public interface Link extends Serializable {
    /** The value of {@code link}. */
    String label();

    /** The linear predictor η of a mean. */
    double apply(double mean);

    /** The mean at η; NaN where there is none. */
    double mean(double eta);

    /** dμ/dη, given the mean at η. */
    double slope(double eta, double mean);

    /** Whether a mean is so near the end of its range that it has stopped following η. */
    default boolean isSaturated(double mean) {
        return false;
    }

    /** Whether the mean can only ever get nearer to this response, as η grows without end. */
    boolean isOutOfReach(double y);

    /** Whether η is a pure number, and not in some power of the response's units. */
    default boolean isUnitless() {
        return true;
    }
}
