package io.plumbline.internal.run;

import io.plumbline.internal.design.Draft;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.Recoding;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.numeric.Reduction;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Sketches from the rows themselves: learns the design, and reduces it. */
final class RowFeed implements Feed {
    private final Plan plan;
    private final Draft draft;
    private final Passes passes;
    private @Nullable Recipe learned;

    RowFeed(Plan plan, Passes passes) {
        this.plan = plan;
        this.passes = passes;
        draft = plan.draft();
    }

    @Override
    public boolean readsRepeatedly() {
        return plan.readsRepeatedly()
                || (!draft.factors().isEmpty()
                        && !learnsWhileReducing(plan.job().solver()));
    }

    /** Spare columns cost only Gram next to nothing. A response needs its levels in order before it has values. */
    private boolean learnsWhileReducing(Job.Solver solver) {
        Recipe recipe = draft.recipe();
        return !draft.factors().isEmpty()
                && Solvers.reduction(solver, 1, reread(), passes.rows().size()) == Reduction.GRAM
                && !Learning.needsRows(recipe)
                && recipe.responses().stream()
                        .allMatch(response -> recipe.levels(response).isEmpty());
    }

    @Override
    public Sketched sketch(Job.Solver solver) {
        if (learned == null && learnsWhileReducing(solver)) {
            Optional<Sketched> sketched = learnAndReduce();
            if (sketched.isPresent()) {
                return sketched.get();
            }
        }
        return reduce(learned == null ? checked(Learning.complete(draft, passes)) : learned, solver);
    }

    /** Gives nothing if the levels are too many, or their recoding loses digits. They are then learned at least. */
    private Optional<Sketched> learnAndReduce() {
        Recipe start = Learning.withoutRows(draft, passes);
        LevelsAndSketchPass.Found found = passes.run(
                "learning levels and reducing the design by " + Reduction.GRAM.label(),
                start.columns(),
                new LevelsAndSketchPass(
                        Recoding.saturated(start),
                        Set.copyOf(draft.factors().keySet()),
                        plan.roles(),
                        Limits.widestWhileLearning(plan.roles().folds(), passes.rows())));
        if (found.counts().training() == 0) {
            // The ordinary way finds out which column is to blame.
            return Optional.empty();
        }
        learned = checked(Learning.withLevels(draft, start, found.recipe(), found.counts()));
        Layout layout = new Layout(learned);
        return found.coded(layout).map(folds -> new Sketched(layout, folds, found.counts()));
    }

    private Recipe checked(Recipe recipe) {
        Layout layout = new Layout(recipe);
        Limits.checkWidth(layout, plan.roles().folds(), passes.rows());
        plan.prepare(layout, layout, plan.roles().folds(), passes);
        return recipe;
    }

    private Sketched reduce(Recipe first, Job.Solver solver) {
        Reduction reduction = Solvers.reduction(
                solver, new Layout(first).width(), reread(), passes.rows().size());
        for (Recipe recipe = first; ; ) {
            Sketches sketches = passes.run(
                    "reducing the design by " + reduction.label(),
                    recipe,
                    new SketchPass(recipe, plan.roles(), reduction),
                    false);
            sketches.requireUsable(recipe);
            // A level that only incomplete rows have is no level in R, and it may have been the reference.
            Recipe pruned = draft.withLevels(recipe, sketches.levels());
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
