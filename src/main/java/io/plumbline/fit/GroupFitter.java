package io.plumbline.fit;

import io.plumbline.design.Draft;
import io.plumbline.design.Layout;
import io.plumbline.design.Recipe;
import io.plumbline.design.Recoding;
import io.plumbline.error.InvalidInputException;
import io.plumbline.job.Job;
import io.plumbline.model.FittedModel;
import io.plumbline.model.Gates;
import io.plumbline.model.GroupModel;
import io.plumbline.model.LargeTable;
import io.plumbline.pass.Cells;
import io.plumbline.pass.Extension;
import io.plumbline.pass.GroupKey;
import io.plumbline.pass.Iterators;
import io.plumbline.pass.MergeTree;
import io.plumbline.pass.Schemas;
import io.plumbline.residual.Sample;
import io.plumbline.sketch.Reduction;
import io.plumbline.table.Table;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;

/** Fits a model for each group. The groups' sketches, solutions and tables all stay on executors. */
final class GroupFitter {

    private final Job job;
    private final Passes passes;
    private final Recipe recipe;
    private final JavaRDD<byte[]> fits;
    private final GroupOverview overview;

    GroupFitter(Job job, Draft draft, Passes passes) {
        this.job = job;
        this.passes = passes;
        List<String> learning = Learning.needingData(draft.recipe());
        if (!learning.isEmpty()) {
            throw new InvalidInputException(
                    "%s would learn from all groups together, so no group would be fitted as if alone. With by, use poly(raw = TRUE), or give center and scale, or knots and Boundary.knots.",
                    learning.get(0));
        }
        recipe = Learning.fromPart(draft, draft.recipe(), passes);
        Recipe saturated = Recoding.saturated(recipe);
        Limits.checkWidth(new Layout(saturated), passes.roles().expectedFolds(), passes.spark());
        // There is no second pass for one group's sake, so auto takes the reduction that never needs one.
        SketchKernel kernel = new SketchKernel(
                saturated, passes.roles(), job.solver() == Job.Solver.GRAM ? Reduction.GRAM : Reduction.TSQR);
        JavaRDD<KeyedKernel.Result> sketches = new KeyedKernel(kernel, frame -> frame.texts(Passes.GROUP.name()), true)
                .run(passes.frames(saturated.columns()));
        GroupSolver solver = new GroupSolver(
                job, draft, recipe, passes.count() + (job.inference().report() ? 1 : 0));
        fits = sketches.mapPartitions(groups -> {
                    Layout layout = new Layout(saturated);
                    return Iterators.map(
                            groups, group -> solver.solve(group, layout).encode());
                })
                .persist(StorageLevel.DISK_ONLY());
        overview = MergeTree.run(fits, new GroupOverview.Survey(), 1 << 20);
    }

    /** The design that all groups share. */
    Recipe recipe() {
        return recipe;
    }

    /** Refuses a job in which no group could be fitted, or one fails a gate. */
    void check() {
        if (overview.shown.isEmpty()) {
            throw overview.failure == null
                    ? new InvalidInputException("There are no rows to fit: none has a value in every column of by.")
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

    List<String> warnings() {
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
        return String.join(", ", job.schedule().by()) + " = " + fit.label();
    }

    /** What the report shows. Its sample of rows costs a pass, and so is taken only on request. */
    Map<String, Table> overview() {
        Map<String, Table> tables = overview.tables();
        if (job.inference().report()) {
            tables.put(Sample.TABLE, GroupSampler.table(recipe, passes, overview.shown));
        }
        return tables;
    }

    Map<String, LargeTable> tables() {
        JavaRDD<GroupFit> groups =
                fits.map(GroupFit::decode).filter(fit -> !fit.key().equals(KeyedKernel.NO_KEY));
        Map<String, LargeTable> tables = new LinkedHashMap<>();
        overview.shown
                .get(0)
                .tables()
                .forEach((name, example) -> tables.put(name, new LargeTable.Live(table(groups, name, example))));
        JavaRDD<Row> models = groups.map(fit -> RowFactory.create(
                fit.key(),
                fit.succeeded() ? fit.model().get(0) : null,
                fit.succeeded() ? fit.model().get(1) : null));
        StructType schema = Cells.schema(GroupModel.COLUMNS.stream()
                .map(name -> new Table.Column(name, Table.Type.TEXT))
                .toList());
        tables.put(GroupModel.TABLE, new LargeTable.Live(passes.spark().createDataFrame(models, schema)));
        return tables;
    }

    /** One table of all groups, with their own columns in front. */
    private Dataset<Row> table(JavaRDD<GroupFit> groups, String name, Table example) {
        List<StructField> by = job.schedule().by().stream()
                .map(column -> passes.schema().apply(passes.fields().get(column).name()))
                .toList();
        List<Table.Column> columns = Stream.concat(
                        IntStream.range(0, by.size()).mapToObj(j -> new Table.Column("\0" + j, Table.Type.TEXT)),
                        example.columns().stream())
                .toList();
        JavaRDD<Row> rows = groups.flatMap(fit -> Stream.ofNullable(fit.tables().get(name))
                .flatMap(table -> table.rows().stream())
                .map(cells -> RowFactory.create(Stream.concat(GroupKey.parts(fit.key()).stream(), cells.stream())
                        .toArray()))
                .iterator());
        // The input's names come first, as in predictions.
        String[] names = Extension.of(
                        DataTypes.createStructType(by),
                        List.of(Cells.schema(example.columns()).fields()))
                .schema()
                .fieldNames();
        return passes.spark()
                .createDataFrame(rows, Cells.schema(columns))
                .select(IntStream.range(0, columns.size())
                        .mapToObj(j -> (j < by.size()
                                        ? GroupKey.restore(
                                                Schemas.column("\0" + j),
                                                by.get(j).dataType())
                                        : Schemas.column(columns.get(j).name()))
                                .as(names[j]))
                        .toArray(Column[]::new));
    }
}
