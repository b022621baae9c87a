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
import io.plumbline.solve.Refinement;
import io.plumbline.solve.Solution;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntToDoubleFunction;

/** Reduces the data with the fastest method that can be trusted, and solves. */
final class Reducer {
    /** Up to this width, TSQR on a small input costs nothing that anyone would notice. */
    private static final int NARROW = 200;

    /** Up to this many values in the design, refinement costs nothing that anyone would notice. */
    private static final long FEW_VALUES = 2_000_000;

    record Result(Ols ols, Accuracy accuracy, RowCounts counts, boolean refined) {
        /** Checks that a later pass found the rows, and the residual sum of squares, that the sketch foretold. */
        void requireSameData(RowCounts later, IntToDoubleFunction rss) {
            boolean same = later.read() == counts.read() && later.training() == counts.training();
            for (int k = 0;
                    k < ols.responses().size()
                            && (accuracy.isAcceptable() || ols.sketch().reduction() == Reduction.TSQR);
                    k++) {
                double expected = ols.solutions().get(k).residualNorm();
                double found = Math.sqrt(rss.applyAsDouble(k));
                boolean inRange = expected > 1e-140 && expected < 1e140;
                same &= !inRange
                        || Math.abs(found - expected)
                                <= 1e-8 * expected + ols.squares().residualNoise(k);
            }
            if (!same) {
                throw Passes.changed();
            }
        }
    }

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
        Result result = run(recipe, tsqr ? Reduction.TSQR : Reduction.GRAM);
        boolean small = result.counts.read() * result.ols.layout().width() <= FEW_VALUES && !passes.isLarge();
        boolean refine = job.refine() == Job.Refine.ALWAYS
                || (job.refine() == Job.Refine.AUTO && (small || !result.accuracy.isAcceptable()));
        return refine ? refined(result) : result;
    }

    private Result refined(Result result) {
        Ols ols = result.ols;
        Recipe recipe = ols.layout().recipe();
        int[] columns = Arrays.stream(ols.squares().kept())
                .map(j -> j + ols.layout().firstPredictor())
                .toArray();
        List<Solution> solutions = Refinement.refine(ols.squares(), result.accuracy, ols.solutions(), current -> {
            GradientKernel.Gradients gradients = passes.run(
                    recipe.columns(),
                    new GradientKernel(recipe, passes.roles(), columns, current),
                    64L * columns.length);
            result.requireSameData(
                    gradients.counts(), k -> gradients.byResponse().get(k).rss());
            return gradients.byResponse();
        });
        return new Result(ols.withSolutions(solutions), result.accuracy, result.counts, true);
    }

    private Result run(Recipe recipe, Reduction reduction) {
        Layout layout = new Layout(recipe);

        SketchKernel.Reduced reduced = passes.run(
                recipe.columns(),
                new SketchKernel(recipe, passes.roles(), reduction),
                Limits.sketchBytes(layout.width()));
        passes.confirm(reduced.counts());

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
                : new Result(ols, accuracy, reduced.counts(), false);
    }
}
