package io.plumbline.internal.run;

import static java.util.Objects.requireNonNull;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Failures;
import io.plumbline.internal.common.ResultColumns;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.Recoding;
import io.plumbline.internal.engine.Derived;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Rows;
import io.plumbline.internal.engine.spark.Checkpoint;
import io.plumbline.internal.engine.spark.GroupedRows;
import io.plumbline.internal.engine.spark.Iterators;
import io.plumbline.internal.engine.spark.MergeTree;
import io.plumbline.internal.engine.spark.Schemas;
import io.plumbline.internal.engine.spark.SparkRows;
import io.plumbline.internal.infer.Observations;
import io.plumbline.internal.infer.Sample;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.output.FittedModel;
import io.plumbline.internal.output.Gates;
import io.plumbline.internal.output.GroupModel;
import io.plumbline.internal.output.LargeTable;
import io.plumbline.table.Table;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Fits a model for each group. The groups' sketches, rows and tables all stay on executors.
 *
 * <p>Where sketches suffice, rows are reduced where they lie, and only sketches are shuffled. Otherwise each group's
 * rows are brought to one task.
 */
final class Groups {
    private static final Field KEY = Derived.Group.FIELD;

    private final Plan plan;
    private final Job job;
    private final SparkRows rows;
    private final Passes passes;
    private final Recipe recipe;
    private JavaRDD<byte[]> fits;
    private GroupOverview overview;
    private @Nullable GroupedRows byRows;

    Groups(Plan plan, SparkRows rows) {
        this.plan = plan;
        this.rows = rows;
        job = plan.job();
        passes = new Passes(rows, plan.roles(), true);
        Optional<Recipe> common = commonDesign();
        recipe = common.orElse(plan.draft().recipe());

        long started = System.nanoTime();
        String purpose = common.isPresent() ? "reducing and fitting each group" : "fitting each group from its rows";
        fits = rows.described(purpose, () -> common.isPresent() ? fromSketches() : fromRows(rows));
        overview = survey(purpose);
        passes.note(purpose, overview.rows, started);
        if (overview.unfinished > 0) {
            purpose = "refining some groups from their rows";
            started = System.nanoTime();
            fits = rows.described(purpose, this::withUnfinishedFromRows);
            overview = survey(purpose);
            passes.note(purpose, overview.rows, started);
        }
    }

    /** The design with the levels of all groups, if a sketch of it is all that a group's fit needs. */
    private Optional<Recipe> commonDesign() {
        if (job.needsResiduals()
                || job.refine() == Job.Refine.ALWAYS
                || Learning.needsRows(plan.draft().recipe())) {
            return Optional.empty();
        }
        try {
            Recipe learned = Failures.explaining(
                    "The data",
                    () -> Learning.fromPart(plan.draft(), plan.draft().recipe(), passes));
            Limits.checkWidth(
                    new Layout(Recoding.saturated(learned)), plan.roles().folds(), rows);
            return Optional.of(learned);
        } catch (InvalidInputException e) {
            // The groups may have too many levels only together. Any other fault will be met again.
            return Optional.empty();
        }
    }

    private JavaRDD<byte[]> fromSketches() {
        Recipe saturated = Recoding.saturated(recipe);
        Reduction reduction =
                Solvers.reduction(job.solver(), new Layout(saturated).width(), Feed.Reread.A_SHUFFLE, rows.size());
        GroupFitter fitter = new GroupFitter(plan, recipe);
        int count = passes.count() + (job.inference().report() ? 2 : 1);
        return Checkpoint.of(new KeyedSketches(
                        new SketchPass(saturated, plan.roles(), reduction), frame -> frame.texts(KEY.name()), true)
                .run(rows.frames(plan.roles().with(saturated.columns())))
                .mapPartitions(groups -> {
                    Layout layout = new Layout(saturated);
                    return Iterators.map(
                            groups, group -> fitter.fit(group, layout, count).encode());
                }));
    }

    private JavaRDD<byte[]> fromRows(SparkRows source) {
        GroupFitter fitter = new GroupFitter(plan, recipe);
        byRows = new GroupedRows(
                source,
                new Rows.Read(
                        "", plan.roles().with(recipe.columns()), job.inference().diagnostics()),
                KEY,
                ResultColumns.after(List.of(rows.data().columns()), Observations.columns(recipe))
                        .columns(),
                fitter::fit);
        return byRows.results();
    }

    private JavaRDD<byte[]> withUnfinishedFromRows() {
        Dataset<Row> keys = rows.data()
                .sparkSession()
                .createDataFrame(
                        fits.map(GroupFit::decode)
                                .filter(GroupFit::isUnfinished)
                                .map(fit -> RowFactory.create(fit.key())),
                        new StructType().add(KEY.name(), DataTypes.StringType));
        Dataset<Row> wanted = rows.data().join(keys, rows.column(KEY).equalTo(Schemas.column(KEY.name())), "left_semi");
        return fits.filter(fit -> !GroupFit.decode(fit).isUnfinished()).union(fromRows(rows.over(wanted)));
    }

    private GroupOverview survey(String purpose) {
        return rows.described(purpose, () -> MergeTree.run(fits, new GroupOverview.Survey()));
    }

    Results results() {
        check();
        return new Results(recipe, null, overview(), tables(), warnings());
    }

    /** Refuses a job in which no group could be fitted, or one fails a gate. */
    private void check() {
        if (overview.shown.isEmpty()) {
            throw overview.failure == null
                    ? new InvalidInputException(
                            "There are no rows to fit: %s.",
                            overview.rows == 0
                                    ? "the input is empty. Check the path and any filter in data.query"
                                    : "none has a value in every column of by")
                    : new InvalidInputException("No group could be fitted. %s", firstFailure(overview.failure));
        }
        if (overview.gate != null) {
            Gates.throwIfAny(List.of(String.format(
                    Locale.ROOT,
                    "%,d of %,d groups miss a bound. In %s, %s",
                    overview.gated,
                    overview.groups,
                    name(overview.gate),
                    overview.gate.failedGates().get(0))));
        }
    }

    private List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (overview.failure != null) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "%,d of %,d groups could not be fitted; see the table groups. %s",
                    overview.failed,
                    overview.groups,
                    firstFailure(overview.failure)));
        }
        if (overview.keylessRows > 0) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "%,d rows were dropped, because they have no value in a column of by.",
                    overview.keylessRows));
        }
        return warnings;
    }

    private String firstFailure(GroupFit fit) {
        return "For " + name(fit) + ": " + fit.table(FittedModel.GROUPS).text(0, "message");
    }

    private String name(GroupFit fit) {
        return String.join(", ", job.by()) + " = " + fit.label();
    }

    /** What the report shows. Its sample of rows costs a pass, and so is taken only on request. */
    private Map<String, Table> overview() {
        Map<String, Table> tables = overview.tables();
        if (job.inference().report()) {
            tables.put(Sample.TABLE, GroupSampler.table(recipe, passes, overview.shown));
        }
        return tables;
    }

    private Map<String, LargeTable> tables() {
        GroupTables groups = new GroupTables(rows.data(), plan.by(), fits);
        Map<String, LargeTable> tables = new LinkedHashMap<>();
        overview.columns.forEach((name, columns) -> tables.put(name, new LargeTable.Live(groups.table(name, columns))));
        if (job.inference().observations()) {
            tables.put(
                    Observations.TABLE,
                    new LargeTable.Live(requireNonNull(byRows).table()));
        }
        tables.put(GroupModel.TABLE, new LargeTable.Live(groups.models()));
        return tables;
    }
}
