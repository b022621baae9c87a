package io.plumbline.fit;

import io.plumbline.design.Draft;
import io.plumbline.design.Layout;
import io.plumbline.design.Recipe;
import io.plumbline.inference.Estimates;
import io.plumbline.inference.Restriction;
import io.plumbline.input.Input;
import io.plumbline.input.Query;
import io.plumbline.input.Window;
import io.plumbline.job.Job;
import io.plumbline.job.Schedule;
import io.plumbline.model.FittedModel;
import io.plumbline.model.LargeTable;
import io.plumbline.model.Provenance;
import io.plumbline.pass.Extension;
import io.plumbline.pass.RowWriter;
import io.plumbline.pass.SessionScope;
import io.plumbline.residual.ResidualPlan;
import io.plumbline.residual.Residuals;
import io.plumbline.select.Selection;
import io.plumbline.sketch.Reduction;
import io.plumbline.storage.DataFile;
import io.plumbline.storage.Location;
import io.plumbline.storage.Output;
import io.plumbline.table.Table;
import io.plumbline.table.TableBuilder;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fits one job: learns the design, reduces, solves, and reads the rows again only where that is needed. */
public final class Fitter {
    private final Input input;
    private final Job job;
    private final @Nullable Output output;
    private final List<DataFile> files;
    private final List<DataFile> window;
    private final Passes passes;
    private final Draft draft;

    private final Map<String, Table> tables = new LinkedHashMap<>();
    private final Map<String, LargeTable> large = new LinkedHashMap<>();
    private final List<String> warnings = new ArrayList<>();
    private long reused;

    private Fitter(Input input, Job job, @Nullable Output output) throws IOException {
        this.input = input;
        this.job = job;
        this.output = output;
        Schedule schedule = job.schedule();
        boolean byFile = schedule.state() != null || schedule.windowColumn() != null;
        files = byFile ? input.files() : List.of();
        window = schedule.windowColumn() == null
                ? files
                : Window.of(files, schedule.windowColumn(), schedule.windowSize());
        passes = new Passes(
                Query.over(
                        schedule.windowColumn() == null
                                ? input.whole()
                                : input.subset().apply(window),
                        job.data().query()),
                job);
        draft = Draft.of(
                job.formula(),
                passes.fields(),
                job.factors(),
                passes.reserved(),
                job.inference().smallerFormulas());
        Selection.check(draft.recipe(), job.tuning().method());
    }

    /**
     * Fits a model.
     *
     * @param output where tables that grow with the data are staged, or null
     */
    public static FittedModel fit(Input input, Job job, @Nullable Output output, Instant started) throws IOException {
        try (SessionScope unused = new SessionScope(input.whole().sparkSession())) {
            Fitter fitter = new Fitter(input, job, output);
            return job.schedule().by().isEmpty() ? fitter.single(started) : fitter.grouped(started);
        }
    }

    private FittedModel grouped(Instant started) {
        GroupFitter groups = new GroupFitter(job, draft, passes);
        groups.check();
        large.putAll(groups.tables());
        tables.putAll(groups.overview());
        warnings.addAll(groups.warnings());
        return model(groups.recipe(), null, started);
    }

    private FittedModel single(Instant started) throws IOException {
        String state = job.schedule().state();
        Reduced reduced = state == null ? reduce() : reduceIncrementally(state);
        int sketchPasses = passes.count();
        Refiner refiner = new Refiner(job, passes, reduced);
        Outcome outcome = Outcome.of(job, draft.rivals(), reduced.ols(), reduced.folds(), refiner);
        warnings.addAll(reduced.warnings(job.tuning().method()));
        warnings.addAll(outcome.warnings());

        Estimates estimates = outcome.estimates();
        double clusters = Double.NaN;
        Map<String, Table> fromResiduals = Map.of();
        if (job.sampling().holdsOut() || job.inference().needsResiduals()) {
            ResidualPlan plan = plan(outcome, reduced.ols().sketch().reduction());
            Residuals residuals = residuals(plan);
            reduced.requireSameData(residuals.counts(), outcome::residualNorm, residuals::rss);
            estimates = residuals.robust(plan, reduced.ols().nobs());
            clusters = plan.cluster() == null ? Double.NaN : (double) residuals.clusters();
            fromResiduals = residuals.tables(plan);
            warnings.addAll(residuals.warnings(plan));
        }
        boolean readAll = passes.count() > sketchPasses;
        if (state != null && readAll) {
            warnings.add(
                    "All rows were read in spite of the state, because a holdout, robust errors, diagnostics, a report and refinement need residuals.");
        }
        long read = reduced.counts().read() - (readAll ? 0 : reused);
        tables.putAll(outcome.tables(
                estimates, RunTable.of(job, reduced, read, reused, clusters, refiner.hasRefined(), passes.count())));
        tables.putAll(fromResiduals);
        return model(outcome.layout().recipe(), estimates, started);
    }

    private Reduced reduce() {
        Recipe recipe = Learning.complete(draft, passes);
        Layout layout = new Layout(recipe);
        Limits.checkWidth(layout, passes.roles().expectedFolds(), passes.spark());
        // A mistyped test should not cost a pass.
        job.inference().restrictions().values().forEach(text -> Restriction.parse(text, layout));
        return new Reducer(job, draft, passes).run(recipe);
    }

    private Reduced reduceIncrementally(String state) throws IOException {
        Incremental incremental = new Incremental(job, input, files, window, draft, passes);
        Reduced reduced =
                incremental.run(Location.of(passes.spark().sessionState().newHadoopConf(), state));
        reused = incremental.reused();
        warnings.addAll(incremental.warnings().stream().distinct().toList());
        return reduced;
    }

    private FittedModel model(Recipe recipe, @Nullable Estimates estimates, Instant started) {
        List<String> all = Stream.of(
                        input.warnings().get(),
                        Warnings.ofSql(input.whole(), job, recipe),
                        Warnings.ofLevels(recipe),
                        warnings)
                .flatMap(List::stream)
                .toList();
        tables.put(
                FittedModel.WARNINGS,
                new TableBuilder(all.size()).text("message", all::get).build());
        return new FittedModel(
                job.resolved(), recipe, estimates, tables, large, Provenance.of(input, started, job.mayUse()));
    }

    private ResidualPlan plan(Outcome outcome, Reduction reduction) throws IOException {
        Recipe recipe = outcome.layout().recipe();
        Extension observations =
                job.inference().diagnostics() ? ResidualPlan.observations(passes.schema(), recipe) : null;
        RowWriter writer = null;
        if (observations != null && job.inference().observations()) {
            if (output == null) {
                warnings.add("The table observations was not written, because the job has no out.");
            } else {
                writer = new RowWriter(passes.spark(), output.staging().child(FittedModel.OBSERVATIONS), observations);
            }
        }
        return new ResidualPlan(
                recipe,
                passes.roles(),
                outcome.estimates(),
                reduction,
                job.inference().covariance(),
                passes.cluster(),
                job.inference().level(),
                job.unseenLevels() == Job.Unseen.MISSING,
                observations,
                writer);
    }

    private Residuals residuals(ResidualPlan plan) throws IOException {
        Residuals residuals = plan.run(passes.batches(plan.recipe().columns(), plan.observations() != null));
        if (plan.writer() != null) {
            large.put(
                    FittedModel.OBSERVATIONS, LargeTable.Stored.at(plan.writer().commit(residuals.files())));
        }
        return residuals;
    }
}
