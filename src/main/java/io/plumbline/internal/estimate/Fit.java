package io.plumbline.internal.estimate;

import io.plumbline.internal.design.Layout;
import io.plumbline.internal.infer.Estimates;
import io.plumbline.table.Table;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** What an estimator found. */
public interface Fit {
    /** The design of the chosen model. */
    Layout layout();

    /** With the classical covariance, whose root is the bread of any other. */
    Estimates estimates();

    /** The square root of the weighted residual sum of squares, against which later passes are checked. */
    double residualNorm(int response);

    List<String> warnings();

    /**
     * The result tables by name, each computed if it is wanted.
     *
     * @param estimates these estimates, under the job's covariance
     * @param run the columns that end the summary
     */
    Map<String, Supplier<Table>> tables(Estimates estimates, Table run);
}
