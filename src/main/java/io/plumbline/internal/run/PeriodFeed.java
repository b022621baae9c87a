package io.plumbline.internal.run;

import static java.util.Objects.requireNonNull;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.design.Folds;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Period;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.Recoding;
import io.plumbline.internal.design.Timeline;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.engine.Rows;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.numeric.Reduction;
import java.io.Serializable;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Sketches from the rows, for a job with a backtest: one pass serves the model and every refit. */
final class PeriodFeed implements Feed, History {
    private final Plan plan;
    private final Passes passes;
    private @Nullable Recipe learned;
    private @Nullable Dated dated;
    private Reduction reduction = Reduction.GRAM;

    PeriodFeed(Plan plan, Passes passes) {
        this.plan = plan;
        this.passes = passes;
    }

    /** The feed for a job that has no state. */
    static Feed orRows(Plan plan, Passes passes) {
        return plan.roles().timeline() == null || plan.job().iterates()
                ? new RowFeed(plan, passes)
                : new PeriodFeed(plan, passes);
    }

    /** Checks that a sketch of each period fits in memory. */
    static void checkWidth(Layout saturated, Folds folds, Timeline timeline, Rows rows) {
        Limits.checkWidth(saturated, folds, rows);
        try {
            Limits.checkWidth(saturated, sketches(folds, timeline), rows);
        } catch (InvalidInputException e) {
            throw new InvalidInputException(
                            "%s The backtest keeps a sketch for each period, so a lower backtest.last helps too.",
                            e.getMessage())
                    .because(e);
        }
    }

    /** Each fold has one for each period, for the earlier rows, and for those without a period. */
    private static Folds sketches(Folds folds, Timeline timeline) {
        return new Folds(folds.expected() * (timeline.last() + 2), null);
    }

    @Override
    public Sketched sketch(Job.Solver solver) {
        Dated all = dated(solver);
        Sketches total = all.periods().total();
        total.requireUsable(all.recipe());
        return total.recoded(
                plan.draft(), all.recipe(), new Layout(all.periods().recipe()));
    }

    @Override
    public Dated dated(Job.Solver solver) {
        if (dated != null && (solver != Job.Solver.TSQR || reduction == Reduction.TSQR)) {
            return dated;
        }
        Timeline timeline = requireNonNull(plan.roles().timeline());
        Recipe recipe = learned == null ? Learning.complete(plan.draft(), passes) : learned;
        learned = recipe;
        Layout saturated = new Layout(Recoding.saturated(recipe));
        checkWidth(saturated, plan.roles().folds(), timeline, passes.rows());
        plan.prepare(new Layout(recipe), saturated, sketches(plan.roles().folds(), timeline), passes);
        // Early periods often have aliased columns, for which cross-products would cost a second pass.
        Rows.Size size = passes.rows().size();
        reduction = Solvers.reduction(
                solver, saturated.width(), size == Rows.Size.SMALL ? Reread.A_PASS : Reread.THE_HISTORY, size);
        dated = new Dated(
                recipe,
                passes.read(
                        "reducing the design by " + reduction.label() + ", period by period",
                        saturated.recipe(),
                        new PeriodPass(new SketchPass(saturated.recipe(), plan.roles(), reduction), timeline)));
        return dated;
    }

    @Override
    public <S extends Serializable> S read(
            Set<Period> periods, String purpose, Recipe recipe, Pass<Evaluated, S> pass) {
        return passes.read(purpose, recipe, pass);
    }

    @Override
    public boolean readsRepeatedly() {
        return plan.readsRepeatedly() || !plan.draft().factors().isEmpty();
    }

    @Override
    public Optional<History> history() {
        return Optional.of(this);
    }

    @Override
    public Reread reread() {
        return Reread.A_PASS;
    }
}
