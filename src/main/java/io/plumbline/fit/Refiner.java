package io.plumbline.fit;

import io.plumbline.design.Recipe;
import io.plumbline.inference.Ols;
import io.plumbline.job.Job;
import io.plumbline.job.Method;
import io.plumbline.solve.Refinement;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/** Decides whether a fit is refined, and runs the passes if so. */
final class Refiner implements UnaryOperator<Ols> {
    /** Up to this many values in the design, refinement costs nothing that anyone would notice. */
    private static final long FEW_VALUES = 2_000_000;

    private final Job job;
    private final Passes passes;
    private final Reduced reduced;
    private boolean refined;

    Refiner(Job job, Passes passes, Reduced reduced) {
        this.job = job;
        this.passes = passes;
        this.reduced = reduced;
    }

    boolean hasRefined() {
        return refined;
    }

    @Override
    public Ols apply(Ols ols) {
        // Selection promises a single pass, and so gets no more just for being small.
        boolean cheap = job.tuning().method() == Method.OLS
                && reduced.counts().read() * ols.layout().width() <= FEW_VALUES
                && !passes.isLarge();
        refined = job.refine() == Job.Refine.ALWAYS
                || (job.refine() == Job.Refine.AUTO
                        && job.schedule().state() == null
                        && (cheap || !ols.accuracy().isAcceptable()));
        if (!refined) {
            return ols;
        }
        Recipe recipe = ols.layout().recipe();
        int[] columns = Arrays.stream(ols.squares().kept())
                .map(j -> j + ols.layout().firstPredictor())
                .toArray();
        return ols.withSolutions(Refinement.refine(ols.squares(), ols.accuracy(), ols.solutions(), current -> {
            GradientKernel.Gradients gradients = passes.run(
                    recipe.columns(),
                    new GradientKernel(recipe, passes.roles(), columns, current),
                    64L * columns.length);
            reduced.requireSameData(
                    gradients.counts(),
                    k -> current.get(k).residualNorm(),
                    k -> gradients.byResponse().get(k).rss());
            return gradients.byResponse();
        }));
    }
}
