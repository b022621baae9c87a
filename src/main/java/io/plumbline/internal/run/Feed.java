package io.plumbline.internal.run;

import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.RowCounts;
import io.plumbline.internal.infer.Findings;
import io.plumbline.internal.infer.Ols;
import io.plumbline.internal.infer.Residuals;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.numeric.Sketch;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where the fitter's sketches come from: the rows, a stored state, or a pass over all groups. */
interface Feed {
    /** The sketches of the training rows, coded as a fit of just those rows codes them. */
    record Sketched(
            Layout layout, List<Sketch> folds, RowCounts counts, Ols.@Nullable Absorbed absorbed, Cancellation lost) {
        Sketched(Layout layout, List<Sketch> folds, RowCounts counts) {
            this(layout, folds, counts, null, Cancellation.NONE);
        }
    }

    /** What reading the rows once more would cost. */
    enum Reread {
        /** As much as the first time. */
        A_PASS,
        /** All that a state saves. */
        THE_HISTORY,
        /** A shuffle of a group's rows. */
        A_SHUFFLE
    }

    /** May be called again, with {@code TSQR}, if {@code AUTO} gave too few digits. See {@link Solvers}. */
    Sketched sketch(Job.Solver solver) throws IOException;

    Reread reread();

    /** Whether the fit is sure to read all of the same rows more than once. */
    default boolean readsRepeatedly() {
        return false;
    }

    /** The passes that it made on its own. */
    default int passes() {
        return 0;
    }

    /** The rows that it took from a state. */
    default long reused() {
        return 0;
    }

    /** The counted rows that none of its own passes read. */
    default long unread() {
        return reused();
    }

    /** All that the job asks of the residuals, if it can find that without a pass over all rows. */
    default Optional<Findings> findings(Residuals.Subject fit, Ols full) {
        return Optional.empty();
    }

    /** Empty unless it keeps a backtest's periods apart. */
    default Optional<History> history() {
        return Optional.empty();
    }

    default List<String> warnings() {
        return List.of();
    }
}
