package io.plumbline.fit;

import io.plumbline.design.Draft;
import io.plumbline.design.Layout;
import io.plumbline.design.Recipe;
import io.plumbline.error.InvalidInputException;
import io.plumbline.job.Job;
import io.plumbline.model.FittedModel;
import io.plumbline.model.Gates;
import io.plumbline.model.GroupModel;
import io.plumbline.rows.RowCounts;
import io.plumbline.table.Table;
import io.plumbline.table.TableBuilder;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Solves one group, on an executor, as if it had been fitted alone.
 *
 * @param recipe with the levels of all groups
 */
record GroupSolver(Job job, Draft draft, Recipe recipe, int passes) implements Serializable {
    /** The tables that a group gets, of those that its method has. */
    private static final Set<String> TABLES =
            Set.of("coefficients", "summary", "anova", "drop_one", "tests", "path", "selection", "residual_covariance");

    GroupFit solve(KeyedKernel.Result group, Layout saturated) {
        Sketches sketches = group.sketches();
        try {
            sketches.requireUsable(recipe);
            Reduced reduced = sketches.recoded(job, draft, recipe, saturated).orElseThrow();
            Outcome outcome = Outcome.of(job, draft.rivals(), reduced.ols(), reduced.folds(), ols -> ols);
            Map<String, Table> tables = outcome.tables(
                    outcome.estimates(),
                    RunTable.of(job, reduced, sketches.counts().read(), 0, Double.NaN, false, passes));
            tables.keySet().retainAll(TABLES);
            List<String> warnings = Stream.concat(
                            reduced.warnings(job.tuning().method()).stream(), outcome.warnings().stream())
                    .toList();
            tables.put(FittedModel.GROUPS, status("ok", String.join(" ", warnings), sketches.counts()));
            List<String> model = GroupModel.encode(recipe, outcome.layout().recipe(), outcome.estimates());
            return new GroupFit(
                    group.key(),
                    tables,
                    model,
                    Gates.failures(job.schedule().gates(), tables),
                    sketches.counts().read());
        } catch (InvalidInputException e) {
            return new GroupFit(
                    group.key(),
                    Map.of(FittedModel.GROUPS, status("failed", String.valueOf(e.getMessage()), sketches.counts())),
                    List.of(),
                    List.of(),
                    sketches.counts().read());
        }
    }

    private static Table status(String status, String message, RowCounts counts) {
        return new TableBuilder(1)
                .text("status", i -> status)
                .integer("rows_read", i -> (double) counts.read())
                .text("message", i -> message.isEmpty() ? null : message)
                .build();
    }
}
