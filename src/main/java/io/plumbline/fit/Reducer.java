package io.plumbline.fit;

import io.plumbline.design.Draft;
import io.plumbline.design.Layout;
import io.plumbline.design.Recipe;
import io.plumbline.job.Job;
import io.plumbline.sketch.Reduction;

/** Runs the main pass with the fastest reduction that can be trusted. */
record Reducer(Job job, Draft draft, Passes passes) {
    /** Up to this width, TSQR on a small input costs nothing that anyone would notice. */
    private static final int NARROW = 200;

    Reduced run(Recipe recipe) {
        boolean tsqr = job.solver() == Job.Solver.TSQR
                || (job.solver() == Job.Solver.AUTO && passes.isSmall() && new Layout(recipe).width() <= NARROW);
        return run(recipe, tsqr ? Reduction.TSQR : Reduction.GRAM);
    }

    private Reduced run(Recipe recipe, Reduction reduction) {
        Layout layout = new Layout(recipe);
        long bytes = Limits.sketchBytes(layout.width()) * passes.roles().expectedFolds();
        Sketches sketches = passes.run(recipe.columns(), new SketchKernel(recipe, passes.roles(), reduction), bytes);
        passes.confirm(sketches.counts());
        sketches.requireUsable(recipe);

        // A level that only incomplete rows have is no level in R, and it may have been the reference.
        Recipe pruned = draft.withLevels(recipe, sketches.levels());
        if (!pruned.variables().equals(recipe.variables())) {
            return run(pruned, reduction);
        }
        return Reduced.of(
                        job,
                        layout,
                        sketches.byFold().values(),
                        sketches.counts(),
                        ols -> RankCheck.confirms(ols, passes))
                .orElseGet(() -> run(recipe, Reduction.TSQR));
    }
}
