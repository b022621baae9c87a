package io.plumbline.fit;

import io.plumbline.design.Layout;
import io.plumbline.error.InvalidInputException;
import io.plumbline.inference.Ols;
import io.plumbline.job.Job;
import io.plumbline.job.Method;
import io.plumbline.rows.RowCounts;
import io.plumbline.sketch.Reduction;
import io.plumbline.sketch.Sketch;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The training rows, reduced and solved for all terms.
 *
 * @param folds the parts of the fit's sketch, if there are folds
 */
record Reduced(Ols ols, List<Sketch> folds, RowCounts counts) {
    /** Solves; or gives nothing if the job leaves the solver open and only TSQR will do.
     *
     * @param rankCheck confirms, if it can, that the columns which seem aliased are so
     */
    static Optional<Reduced> of(
            Job job, Layout layout, Collection<Sketch> parts, RowCounts counts, Predicate<Ols> rankCheck) {
        Reduction reduction = parts.iterator().next().reduction();
        Sketch total = parts.size() == 1 ? parts.iterator().next() : reduction.empty(layout.width());
        if (parts.size() > 1) {
            parts.forEach(total::merge);
        }
        boolean mayFallBack = reduction == Reduction.GRAM && job.solver() == Job.Solver.AUTO;
        OptionalInt outOfRange = total.outOfRange();
        if (outOfRange.isPresent() && !mayFallBack) {
            throw new InvalidInputException(
                    "The values of %s are too large or too small for the solver %s. Rescale them%s.",
                    layout.name(outOfRange.getAsInt()),
                    reduction.label(),
                    reduction == Reduction.GRAM ? ", or set solver = auto" : "");
        }
        if (outOfRange.isPresent()) {
            return Optional.empty();
        }
        Reduced reduced = new Reduced(Ols.of(layout, total, job.sampling().isFrequency()), List.copyOf(parts), counts);
        if (!mayFallBack || reduced.isTrusted(job.tuning().method())) {
            return Optional.of(reduced);
        }
        // Selection goes on to fit subsets, of which the full model's rank says too little.
        boolean confirmed = job.tuning().method() == Method.OLS
                && layout.recipe().auxiliary().isEmpty()
                && reduced.ols.accuracy().leavesTenDigits()
                && rankCheck.test(reduced.ols);
        return confirmed
                ? Optional.of(new Reduced(reduced.ols.withCertainRank(), reduced.folds, counts))
                : Optional.empty();
    }

    /** Coordinate descent works on cross-products anyway, and a penalty makes the exact rank unimportant. */
    boolean isTrusted(Method method) {
        if (ols.sketch().reduction() == Reduction.TSQR || method.isSparse()) {
            return true;
        }
        return method.shrinks()
                ? ols.accuracy().leavesTenDigits()
                : ols.accuracy().isAcceptable();
    }

    List<String> warnings(Method method) {
        return Stream.concat(
                        isTrusted(method) ? Stream.empty() : Stream.of(Warnings.untrusted(ols.accuracy())),
                        Warnings.of(counts).stream())
                .toList();
    }

    /** Checks that a later pass found the rows, and the residual sums of squares, that the sketch foretold. */
    void requireSameData(RowCounts later, IntToDoubleFunction expectedNorm, IntToDoubleFunction rss) {
        boolean same = later.read() == counts.read() && later.training() == counts.training();
        for (int k = 0; k < ols.responses().size() && isTrusted(Method.OLS); k++) {
            double expected = expectedNorm.applyAsDouble(k);
            boolean squaresAreInRange = expected > 1e-140 && expected < 1e140;
            same &= !squaresAreInRange
                    || Math.abs(Math.sqrt(rss.applyAsDouble(k)) - expected)
                            <= 1e-8 * expected + ols.squares().residualNoise(k);
        }
        if (!same) {
            throw Passes.changed();
        }
    }
}
