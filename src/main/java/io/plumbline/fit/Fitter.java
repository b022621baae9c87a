package io.plumbline.fit;

import io.plumbline.design.Draft;
import io.plumbline.design.Layout;
import io.plumbline.design.Recipe;
import io.plumbline.inference.Estimates;
import io.plumbline.inference.Ols;
import io.plumbline.inference.Restriction;
import io.plumbline.job.Job;
import io.plumbline.model.FittedModel;
import io.plumbline.model.LargeTable;
import io.plumbline.pass.Extension;
import io.plumbline.pass.RowWriter;
import io.plumbline.residual.ResidualPlan;
import io.plumbline.residual.Residuals;
import io.plumbline.rows.RowCounts;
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
    private final Job job;
    private final Passes passes;
    private final @Nullable Location folder;
    private final Map<String, Table> tables = new LinkedHashMap<>();
    private final Map<String, LargeTable> large = new LinkedHashMap<>();
    private final List<String> warnings = new ArrayList<>();

    private Fitter(Dataset<Row> data, Job job, @Nullable Location folder) {
        this.job = job;
        this.folder = folder;
        passes = new Passes(data, job);
    }

    /**
     * Fits a model.
     *
     * @param folder where to write the tables that grow with the data, or null
     */
    public static FittedModel fit(Dataset<Row> data, Job job, @Nullable Location folder) throws IOException {
        return new Fitter(data, job, folder).fit();
    }

    private FittedModel fit() throws IOException {
        Draft draft = Draft.of(
                job.formula(),
                passes.fields(),
                job.factors(),
                passes.reserved(),
                job.inference().smallerFormulas());
        Recipe recipe = Learning.complete(draft, passes);
        Layout layout = new Layout(recipe);
        Limits.checkWidth(layout, 1, passes.spark());
        job.inference().restrictions().values().forEach(text -> Restriction.parse(text, layout));

        Reducer.Result reduced = new Reducer(job, draft, passes).run(recipe);
        Ols ols = reduced.ols();
        warnings.addAll(Warnings.of(ols, reduced.accuracy(), reduced.counts(), job.rankDeficient()));
        Estimates estimates = OlsTables.estimates(ols, job.rankDeficient());
        double clusters = Double.NaN;
        Map<String, Table> fromResiduals = Map.of();
        if (job.sampling().holdsOut() || job.inference().needsResiduals()) {
            ResidualPlan plan = plan(ols, estimates);
            Residuals residuals = residuals(plan, reduced);
            estimates = residuals.robust(plan, ols.nobs());
            clusters = plan.cluster() == null ? Double.NaN : (double) residuals.clusters();
            fromResiduals = residuals.tables(plan);
            warnings.addAll(residuals.warnings(plan));
        }
        tables.putAll(OlsTables.of(ols, estimates, job.inference(), draft.rivals(), run(reduced, clusters)));
        tables.putAll(fromResiduals);
        tables.put(
                FittedModel.WARNINGS,
                new TableBuilder(warnings.size()).text("message", warnings::get).build());
        return new FittedModel(job.resolved(), ols.layout().recipe(), estimates, tables, large);
    }

    private ResidualPlan plan(Ols ols, Estimates estimates) throws IOException {
        Recipe recipe = ols.layout().recipe();
        Extension observations =
                job.inference().diagnostics() ? ResidualPlan.observations(passes.schema(), recipe) : null;
        RowWriter writer = null;
        if (observations != null && job.inference().observations()) {
            if (folder == null) {
                warnings.add("The table observations was not written, because the job has no out.");
            } else {
                writer = new RowWriter(passes.spark(), folder.child(FittedModel.OBSERVATIONS), observations);
            }
        }
        return new ResidualPlan(
                recipe,
                passes.roles(),
                estimates,
                ols.sketch().reduction(),
                job.inference().covariance(),
                passes.cluster(),
                job.unseenLevels() == Job.Unseen.MISSING,
                observations,
                writer);
    }

    private Residuals residuals(ResidualPlan plan, Reducer.Result reduced) throws IOException {
        Residuals residuals = plan.run(passes.batches(plan.recipe().columns(), plan.observations() != null));
        reduced.requireSameData(residuals.counts(), residuals::rss);
        if (plan.writer() != null && folder != null) {
            plan.writer().commit(residuals.files());
            large.put(FittedModel.OBSERVATIONS, LargeTable.at(folder.child(FittedModel.OBSERVATIONS)));
        }
        return residuals;
    }

    /** The columns of the summary that describe the run. */
    private Table run(Reducer.Result reduced, double clusters) {
        RowCounts counts = reduced.counts();
        return new TableBuilder(1)
                .text("covariance", i -> job.inference().covariance().label())
                .integer("clusters", i -> clusters)
                .integer("rows_read", i -> (double) counts.read())
                .integer("rows_dropped", i -> (double) counts.dropped())
                .integer("rows_zero_weight", i -> (double) counts.zeroWeight())
                .integer("rows_held_out", i -> (double) counts.heldOut())
                .integer("rows_reused", i -> 0)
                .text("solver", i -> reduced.ols().sketch().reduction().label())
                .flag("refined", i -> reduced.refined())
                .integer("passes", i -> passes.count())
                .build();
    }
}
