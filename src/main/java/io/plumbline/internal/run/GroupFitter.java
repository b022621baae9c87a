package io.plumbline.internal.run;

import static io.plumbline.internal.common.ColumnNames.DEVIANCE_EXPLAINED;
import static io.plumbline.internal.common.ColumnNames.MESSAGE;
import static io.plumbline.internal.common.ColumnNames.ROWS_READ;
import static io.plumbline.internal.common.ColumnNames.R_SQUARED;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Failures;
import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.engine.LocalRows;
import io.plumbline.internal.engine.Rows;
import io.plumbline.internal.engine.spark.GroupedRows;
import io.plumbline.internal.infer.CoefficientTable;
import io.plumbline.internal.infer.FactorTables;
import io.plumbline.internal.infer.Sample;
import io.plumbline.internal.infer.Spectrum;
import io.plumbline.internal.infer.SummaryTable;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.output.FittedModel;
import io.plumbline.internal.output.Gates;
import io.plumbline.internal.output.GroupModel;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;

/**
 * Fits one group, in a task, by the same {@link Fitter} as any other rows. One that cannot be fitted fails alone.
 *
 * @param shared the design that the groups' stored models refer to
 */
record GroupFitter(Plan plan, Recipe shared) implements Serializable {
    /** These have p² rows or so, for each group. */
    private static final Set<String> ON_REQUEST =
            Set.of(Spectrum.VALUES, Spectrum.DIRECTIONS, FactorTables.ORTHOGONALIZATION, CoefficientTable.ALONG_PATH);

    /** The fitter wants to read a group of which there is only a sketch. */
    static final class NeedsRows extends RuntimeException {
        private static final long serialVersionUID = 1L;

        NeedsRows() {
            super(null, null, false, false);
        }
    }

    /** From its sketches, under the saturated layout of all groups. */
    GroupFit fit(KeyedSketches.Result group, GroupCodings codings, int passes) {
        Sketches sketches = group.sketches();
        Feed feed = new Feed() {
            @Override
            public Sketched sketch(Job.Solver solver) {
                sketches.requireUsable(shared);
                return codings.recode(sketches);
            }

            @Override
            public Reread reread() {
                return Reread.A_SHUFFLE;
            }

            @Override
            public int passes() {
                return passes;
            }
        };
        return fit(group.key(), sketches.counts().read(), feed);
    }

    /** From a feed that has so many rows. The fit is unfinished if it needs them. */
    GroupFit fit(String key, long rows, Feed feed) {
        Rows none = new LocalRows(
                List.of(),
                Rows.Size.UNKNOWN,
                Rows.Heap.own(),
                read -> {
                    throw new NeedsRows();
                },
                LocalRows.Overflow::inMemory);
        try {
            return fit(
                    key,
                    rows,
                    rows - feed.unread(),
                    () -> Fitter.fit(plan, feed, new Passes(none, plan.roles(), false), null));
        } catch (NeedsRows e) {
            return GroupFit.withoutModel(key, Map.of(), rows);
        }
    }

    /** From its rows. */
    GroupedRows.Done fit(GroupedRows.Group group) {
        GroupFit fit = fit(group.key(), group.size(), group.size(), () -> {
            Passes passes = new Passes(group.rows(), plan.roles(), false);
            Plan own = Learning.settle(plan, passes);
            Fitter.Fitted fitted = Fitter.fit(own, PeriodFeed.orRows(own, passes), passes, group.table());
            fitted.warnings().addAll(0, Warnings.ofLevels(fitted.recipe()));
            return fitted;
        });
        return new GroupedRows.Done(GroupPages.encode(fit), fit.succeeded());
    }

    private GroupFit fit(String key, long rows, long read, Callable<Fitter.Fitted> fitter) {
        try {
            Fitter.Fitted fitted = Failures.explaining("The data", fitter);
            Map<String, Table> tables = new LinkedHashMap<>();
            fitted.tables().forEach((name, table) -> {
                if (!name.equals(Sample.TABLE)
                        && (!ON_REQUEST.contains(name)
                                || plan.job().inference().tables().contains(name))) {
                    tables.put(name, table.get());
                }
            });
            tables.put(FittedModel.GROUPS, status("ok", String.join(" ", fitted.warnings()), read));
            Table summary = Objects.requireNonNull(tables.get(SummaryTable.NAME));
            Map<String, PackedTable> packed = new LinkedHashMap<>();
            tables.forEach((name, table) -> packed.put(name, PackedTable.of(table)));
            return new GroupFit(
                    key,
                    packed,
                    PackedModel.of(GroupModel.of(shared, fitted.recipe(), fitted.estimates())),
                    Gates.failures(plan.job().schedule().gates(), tables),
                    rows,
                    summary.number(0, summary.get(0, R_SQUARED) != null ? R_SQUARED : DEVIANCE_EXPLAINED));
        } catch (InvalidInputException e) {
            return GroupFit.withoutModel(
                    key,
                    Map.of(FittedModel.GROUPS, PackedTable.of(status("failed", String.valueOf(e.getMessage()), read))),
                    rows);
        }
    }

    private static Table status(String status, String message, long rows) {
        return new TableBuilder(1)
                .text("status", i -> status)
                .integer(ROWS_READ, i -> (double) rows)
                .text(MESSAGE, i -> message.isEmpty() ? null : message)
                .build();
    }
}
