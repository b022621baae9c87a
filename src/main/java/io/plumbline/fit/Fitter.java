package io.plumbline.fit;

import io.plumbline.input.Input;
import io.plumbline.input.Query;
import io.plumbline.model.Provenance;
import java.time.Instant;
import io.plumbline.design.Draft;
import io.plumbline.design.Layout;
import io.plumbline.design.Recipe;
import io.plumbline.inference.Estimates;
import io.plumbline.inference.Restriction;
import io.plumbline.job.Job;
import io.plumbline.model.FittedModel;
import io.plumbline.model.LargeTable;
import io.plumbline.pass.Extension;
import io.plumbline.pass.RowWriter;
import io.plumbline.residual.ResidualPlan;
import io.plumbline.residual.Residuals;
import io.plumbline.select.Selection;
import io.plumbline.sketch.Reduction;
import io.plumbline.storage.Location;
import io.plumbline.table.Table;
import io.plumbline.table.TableBuilder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
/** Fits one job to a dataset: learns the design, reduces, solves, and reads the rows again only where that is needed. */
public final class Fitter {
    private final Input input;
    private final Job job;
    private final Passes passes;
    private final @Nullable Location folder;
    private final Map<String, LargeTable> large = new LinkedHashMap<>();
    private final List<String> warnings = new ArrayList<>();

    private Fitter(Input input, Job job, @Nullable Location folder) {
        this.input = input;
        this.job = job;
        this.folder = folder;
        passes = new Passes(Query.over(input.whole(), job.data().query()), job);
    }

    /**
     * Fits a model.
     *
     * @param folder where to write the tables that grow with the data, or null
     */
    public static FittedModel fit(Input input, Job job, @Nullable Location folder, Instant started) throws IOException {
        return new Fitter(input, job, folder).fit(started);
    }

    private FittedModel fit(Instant started) throws IOException {
        Draft draft = Draft.of(job.formula(), passes.fields(), job.factors(), passes.reserved(), job.inference().smallerFormulas());
        Selection.check(draft.recipe(), job.tuning().method());
        Recipe recipe = Learning.complete(draft, passes);
        Layout layout = new Layout(recipe);
        Limits.checkWidth(layout, passes.roles().expectedFolds(), passes.spark());
        // A mistyped test should not cost a pass.
        job.inference().restrictions().values().forEach(text -> Restriction.parse(text, layout));

        Reduced reduced = new Reducer(job, draft, passes).run(recipe);
        Refiner refiner = new Refiner(job, passes, reduced);
        Outcome outcome = Outcome.of(job, draft.rivals(), reduced.ols(), reduced.folds(), refiner);
        warnings.addAll(Warnings.ofLevels(outcome.layout().recipe()));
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
        Map<String, Table> tables = outcome.tables(estimates, RunTable.of(job, reduced, 0, clusters, refiner.hasRefined(), passes.count()));
        tables.putAll(fromResiduals);
        warnings.addAll(0, input.warnings().get());
        tables.put(FittedModel.WARNINGS, new TableBuilder(warnings.size()).text("message", warnings::get).build());
        return new FittedModel(job.resolved(), outcome.layout().recipe(), estimates, tables, large, Provenance.of(input, started, job.mayUse()));
    }

    private ResidualPlan plan(Outcome outcome, Reduction reduction) throws IOException {
        Recipe recipe = outcome.layout().recipe();
        Extension observations = job.inference().diagnostics() ? ResidualPlan.observations(passes.schema(), recipe) : null;
        RowWriter writer = null;
        if (observations != null && job.inference().observations()) {
            if (folder == null) {
                warnings.add("The table observations was not written, because the job has no out.");
            } else {
                writer = new RowWriter(passes.spark(), folder.child(FittedModel.OBSERVATIONS), observations);
            }
        }
        return new ResidualPlan(recipe, passes.roles(), outcome.estimates(), reduction, job.inference().covariance(), passes.cluster(), job.unseenLevels() == Job.Unseen.MISSING, observations, writer);
    }

    private Residuals residuals(ResidualPlan plan) throws IOException {
        Residuals residuals = plan.run(passes.batches(plan.recipe().columns(), plan.observations() != null));
        if (plan.writer() != null && folder != null) {
            plan.writer().commit(residuals.files());
            large.put(FittedModel.OBSERVATIONS, LargeTable.at(folder.child(FittedModel.OBSERVATIONS)));
        }
        return residuals;
    }
}
