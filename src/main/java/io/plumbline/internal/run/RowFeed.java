package io.plumbline.internal.run;

import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.infer.Restriction;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.numeric.Reduction;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sketches from the rows themselves: learns the design, and reduces it. */
final class RowFeed implements Feed {
    private final Plan plan;
    private final Passes passes;
    private @Nullable Recipe learned;

    RowFeed(Plan plan, Passes passes) {
        this.plan = plan;
        this.passes = passes;
    }

    private Recipe learn() {
        Recipe recipe = Learning.complete(plan.draft(), passes);
        Layout layout = new Layout(recipe);
        Limits.checkWidth(layout, plan.roles().folds(), passes.rows());
        // A mistyped test should not cost a pass.
        plan.job().inference().restrictions().values().forEach(text -> Restriction.parse(text, layout));
        return recipe;
    }

    @Override
    public Sketched sketch(Job.Solver solver) {
        Recipe recipe = learned == null ? learn() : learned;
        Reduction reduction = Solvers.reduction(
                solver, new Layout(recipe).width(), reread(), passes.rows().size());
        while (true) {
            Sketches sketches = passes.run(
                    "reducing the design by " + reduction.label(),
                    recipe,
                    new SketchPass(recipe, plan.roles(), reduction),
                    false);
            sketches.requireUsable(recipe);
            // A level that only incomplete rows have is no level in R, and it may have been the reference.
            Recipe pruned = plan.draft().withLevels(recipe, sketches.levels());
            if (pruned.variables().equals(recipe.variables())) {
                learned = recipe;
                return new Sketched(
                        new Layout(recipe), List.copyOf(sketches.byFold().values()), sketches.counts());
            }
            recipe = pruned;
        }
    }

    @Override
    public Reread reread() {
        return Reread.A_PASS;
    }
}
