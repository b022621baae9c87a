package io.plumbline.internal.run;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.data.Input;
import io.plumbline.internal.data.Query;
import io.plumbline.internal.data.Window;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.engine.Fields;
import io.plumbline.internal.engine.RowTable;
import io.plumbline.internal.engine.spark.RowWriter;
import io.plumbline.internal.engine.spark.Schemas;
import io.plumbline.internal.engine.spark.SessionScope;
import io.plumbline.internal.engine.spark.SparkRows;
import io.plumbline.internal.infer.Estimates;
import io.plumbline.internal.infer.Observations;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.job.Schedule;
import io.plumbline.internal.output.FittedModel;
import io.plumbline.internal.output.Gates;
import io.plumbline.internal.output.LargeTable;
import io.plumbline.internal.output.ModelFolder;
import io.plumbline.internal.output.Provenance;
import io.plumbline.internal.output.storage.Output;
import io.plumbline.internal.predict.Prediction;
import io.plumbline.internal.predict.Replay;
import io.plumbline.table.Table;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** One run of a job on Spark: chooses how the fitter is fed, and gathers the model. */
public final class Run {
    private final Input input;
    private final Job job;
    private final List<DataFile> window;
    private final Fields fields;
    private final Plan plan;
    private final SparkRows rows;
    private final Map<String, Table> tables = new LinkedHashMap<>();
    private final Map<String, LargeTable> large = new LinkedHashMap<>();
    private final List<String> warnings = new ArrayList<>();

    private Run(Input input, Job job) {
        this.input = input;
        this.job = job;
        Schedule schedule = job.schedule();
        window = schedule.windowColumn() != null
                ? Window.of(input.files(), schedule.windowColumn(), schedule.windowSize())
                : schedule.state() != null ? input.files() : List.of();
        Dataset<Row> data = Query.over(
                schedule.windowColumn() == null ? input.whole() : input.subset().apply(window),
                job.data().query());
        fields = Schemas.fields(data, job.mayUse());
        if (job.sampling().holdoutPredicate() != null) {
            Query.requireCondition(data, "holdout", job.sampling().holdoutPredicate());
        }
        plan = Plan.of(job, fields);
        rows = new SparkRows(data, plan.derived());
    }

    /** Fits a model, checks its gates, and publishes it if the job has an {@code out}. */
    public static FittedModel of(Job job, Input input, Instant started) throws IOException {
        SparkSession spark = input.whole().sparkSession();
        Location folder =
                job.out() == null ? null : Location.of(spark.sessionState().newHadoopConf(), job.out());
        try (SessionScope unused = new SessionScope(spark);
                Output output = folder == null ? null : ModelFolder.open(folder, job.overwrite(), input.locations())) {
            Run run = new Run(input, job);
            FittedModel model = job.by().isEmpty() ? run.single(output, started) : run.grouped(started);
            Gates.enforce(job.schedule().gates(), model, folder);
            return output == null ? model : ModelFolder.publish(model, output);
        }
    }

    private FittedModel single(@Nullable Output output, Instant started) throws IOException {
        Passes passes = new Passes(rows, plan.roles(), true);
        String state = job.schedule().state();
        Feed feed = state == null ? new RowFeed(plan, passes) : new StateFeed(plan, input, window, rows, fields, state);
        Fitter.Fitted fitted = Fitter.fit(plan, feed, passes, output == null ? null : observations(output));
        fitted.tables().forEach((name, table) -> tables.put(name, table.get()));
        warnings.addAll(fitted.warnings());
        return model(fitted.recipe(), fitted.estimates(), started);
    }

    private RowTable observations(Output output) {
        return new RowTable() {
            private @Nullable RowWriter writer;

            @Override
            public Writer writer(List<Table.Column> results) throws IOException {
                writer = new RowWriter(rows.data(), output.staging().child(Observations.TABLE), results);
                return writer;
            }

            @Override
            public void keep(List<String> parts) throws IOException {
                large.put(
                        Observations.TABLE,
                        LargeTable.Stored.at(requireNonNull(writer).commit(parts)));
            }
        };
    }

    private FittedModel grouped(Instant started) {
        Groups groups = new Groups(plan, rows);
        groups.check();
        large.putAll(groups.tables());
        tables.putAll(groups.overview());
        warnings.addAll(groups.warnings());
        return model(groups.recipe(), null, started);
    }

    private FittedModel model(Recipe recipe, @Nullable Estimates estimates, Instant started) {
        List<String> all = Stream.of(input.warnings().get(), sqlWarnings(recipe), Warnings.ofLevels(recipe), warnings)
                .flatMap(List::stream)
                .toList();
        tables.put(
                FittedModel.WARNINGS,
                new TableBuilder(all.size()).text("message", all::get).build());
        return new FittedModel(
                job.resolved(), recipe, estimates, tables, large, Provenance.of(input, started, job.mayUse()));
    }

    /** What the job's SQL may not mean, and what of it prediction will not see. */
    private List<String> sqlWarnings(Recipe recipe) {
        SparkSession spark = input.whole().sparkSession();
        String query = job.data().query();
        return Stream.of(
                        Query.warnings(spark, query),
                        Query.warnings(spark, "holdout", job.sampling().holdoutPredicate()),
                        Replay.warnings(input.whole(), query, Prediction.inputs(recipe, job.by(), false)))
                .flatMap(List::stream)
                .toList();
    }
}
