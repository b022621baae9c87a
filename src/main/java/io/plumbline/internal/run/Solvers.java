package io.plumbline.internal.run;

import io.plumbline.internal.engine.Rows;
import io.plumbline.internal.estimate.Problem;
import io.plumbline.internal.infer.Ols;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.numeric.Accuracy;
import io.plumbline.internal.numeric.LeastSquares;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Triangle;
import java.util.OptionalLong;

/** The one place that says which reduction runs, when its result is trusted, and when that is refined. */
final class Solvers {
    /** Up to this many values in the design, refinement costs nothing that anyone would notice. */
    private static final long FEW_VALUES = 2_000_000;

    private Solvers() {}

    /** Gram is faster, but may have to be followed by TSQR. So the dearer a second read, the wider TSQR starts. */
    static Reduction reduction(Job.Solver solver, int width, Feed.Reread reread, Rows.Size size) {
        if (solver != Job.Solver.AUTO) {
            return Reduction.valueOf(solver.name());
        }
        int widest =
                switch (reread) {
                    // On a small input, TSQR costs nothing that anyone would notice.
                    case A_PASS -> size == Rows.Size.SMALL ? 200 : 0;
                    // Up to here it is nearly as fast as Gram.
                    case THE_HISTORY -> 64;
                    case A_SHUFFLE -> Integer.MAX_VALUE;
                };
        return width <= widest ? Reduction.TSQR : Reduction.GRAM;
    }

    static boolean isTrusted(Ols ols, Problem.Precision precision) {
        return ols.sketch().reduction() == Reduction.TSQR
                || switch (precision) {
                    case CROSS_PRODUCTS -> true;
                    case DIGITS -> ols.accuracy().leavesTenDigits();
                    case RANK, RANK_OF_SUBSETS -> ols.accuracy().isAcceptable();
                    case RANK_WITH_INSTRUMENTS -> {
                        Triangle all = ols.sketch().factor(ols.intercept());
                        yield Accuracy.of(new LeastSquares(all, all.width())).isAcceptable();
                    }
                };
    }

    /**
     * The same for cross-products of reweighted rows, whose rank is known. The next iteration mends an error in their
     * solution, so only their inverse needs ten digits.
     */
    static boolean isTrustedStep(Ols ols, int rank) {
        return ols.rank() == rank && ols.accuracy().condition() <= 200;
    }

    /** Whether all that is in doubt is the rank of the whole design, which {@link RankCheck} settles in a cheap pass. */
    static boolean mayCheckRank(Ols ols, Problem.Precision precision, Feed.Reread reread) {
        return precision == Problem.Precision.RANK
                && reread == Feed.Reread.A_PASS
                && ols.layout().recipe().auxiliary().isEmpty()
                && ols.accuracy().leavesTenDigits();
    }

    /** Given the number of values in the design, an accurate fit is refined too if they are few. */
    static boolean refines(Job.Refine refine, Ols ols, OptionalLong values, Feed.Reread reread, Rows.Size size) {
        if (refine != Job.Refine.AUTO || reread == Feed.Reread.THE_HISTORY) {
            return refine == Job.Refine.ALWAYS;
        }
        return !ols.accuracy().isAcceptable()
                || (reread == Feed.Reread.A_PASS
                        && size != Rows.Size.LARGE
                        && values.orElse(Long.MAX_VALUE) <= FEW_VALUES);
    }
}
