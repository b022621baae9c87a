package io.plumbline.internal.estimate;

import io.plumbline.internal.absorb.Demeaned;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.family.Distribution;
import io.plumbline.internal.infer.Estimates;
import io.plumbline.internal.infer.Projection;
import io.plumbline.table.Table;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** What an estimator found. */
public interface Fit {
    /** The design of the chosen model. */
    Layout layout();

    /** With the classical covariance, whose root is the bread of any other. */
    Estimates estimates();

    /** With any parameter that was estimated. */
    default Distribution distribution() {
        return Distribution.LINEAR;
    }

    /** The square root of the deviance, or of the weighted residual sum of squares. Later passes are checked against it. */
    double residualNorm(int response);

    /** A bound on its rounding error, beyond that of least squares. */
    default double residualNoise() {
        return 0;
    }

    /** The first stage, if there is one. */
    default Optional<Projection> projection() {
        return Optional.empty();
    }

    /**
     * Absorbed effects under other weights than the job's.
     *
     * @param values as in {@link io.plumbline.internal.absorb.Absorption}, but for a constant that all rows have
     */
    record Absorbed(Demeaned demeaned, double[] values, double constant) {}

    /** Empty if there are none, or they are those of least squares. */
    default Optional<Absorbed> absorbed() {
        return Optional.empty();
    }

    List<String> warnings();

    /**
     * The result tables by name, each computed if it is wanted.
     *
     * @param estimates these estimates, under the job's covariance
     * @param run the columns that end the summary
     */
    Map<String, Supplier<Table>> tables(Estimates estimates, Table run);
}
