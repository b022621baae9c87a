package io.plumbline.fit;

import io.plumbline.design.Draft;
import io.plumbline.design.Layout;
import io.plumbline.design.Recipe;
import io.plumbline.error.InvalidInputException;
import io.plumbline.inference.Ols;
import io.plumbline.job.Job;
import io.plumbline.rows.RowCounts;
import io.plumbline.sketch.Reduction;
import io.plumbline.solve.Accuracy;
import java.util.OptionalInt;

/** Reduces the data with the fastest method that can be trusted, and solves. */
final class Reducer {
    /** Up to this width, TSQR on a small input costs nothing that anyone would notice. */
    private static final int NARROW = 200;

    record Result(Ols ols, Accuracy accuracy, RowCounts counts) {}

    private final Job job;
    private final Draft draft;
    private final Passes passes;

    Reducer(Job job, Draft draft, Passes passes) {
        this.job = job;
        this.draft = draft;
        this.passes = passes;
    }

    Result run(Recipe recipe) {
        boolean tsqr = job.solver() == Job.Solver.TSQR
                || (job.solver() == Job.Solver.AUTO && passes.isSmall() && new Layout(recipe).width() <= NARROW);
        return run(recipe, tsqr ? Reduction.TSQR : Reduction.GRAM);
    }

    private Result run(Recipe recipe, Reduction reduction) {
        Layout layout = new Layout(recipe);
        Limits.checkWidth(layout, 1, passes.spark());
        SketchKernel.Reduced reduced = passes.run(
                recipe.columns(),
                new SketchKernel(recipe, passes.roles(), reduction),
                Limits.sketchBytes(layout.width()));
        reduced.counts().requireTraining();

        // A level that only incomplete rows have is no level in R, and it may have been the reference.
        Recipe pruned = draft.withLevels(recipe, reduced.levels());
        if (!pruned.variables().equals(recipe.variables())) {
            return run(pruned, reduction);
        }
        boolean mayFallBack = reduction == Reduction.GRAM && job.solver() == Job.Solver.AUTO;
        OptionalInt outOfRange = reduced.sketch().outOfRange();
        if (outOfRange.isPresent()) {
            if (mayFallBack) {
                return run(recipe, Reduction.TSQR);
            }
            throw new InvalidInputException(
                    "The values of %s are too large or too small for the solver %s. Rescale them%s.",
                    layout.name(outOfRange.getAsInt()),
                    reduction.label(),
                    reduction == Reduction.GRAM ? ", or set solver = auto" : "");
        }
        Ols ols = Ols.of(layout, reduced.sketch(), job.sampling().isFrequency());
        Accuracy accuracy = Accuracy.of(ols.squares());
        return mayFallBack && !accuracy.isAcceptable()
                ? run(recipe, Reduction.TSQR)
                : new Result(ols, accuracy, reduced.counts());
    }
}
