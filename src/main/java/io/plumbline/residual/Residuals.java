package io.plumbline.residual;

import static java.util.Objects.requireNonNull;

import io.plumbline.error.InvalidInputException;
import io.plumbline.inference.Estimates;
import io.plumbline.job.Job;
import io.plumbline.linalg.Householder;
import io.plumbline.linalg.Matrix;
import io.plumbline.pass.Cells;
import io.plumbline.pass.Extension;
import io.plumbline.rows.RowCounts;
import io.plumbline.table.Table;
import io.plumbline.table.TableBuilder;
import io.plumbline.tally.Moments;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the residual pass has gathered. */
public final class Residuals implements Serializable {
    private static final long serialVersionUID = 1L;

    /** What is gathered for one response. The meat is the triangular factor of the scores, whose squares could lose a small variance beside a large one. */
    record Response(
            HoldoutErrors holdout,
            Moments observed,
            Moments residuals,
            Matrix meat,
            @Nullable Diagnostics diagnostics) implements Serializable {}

    final RowCounts counts = new RowCounts();
    final List<Response> responses = new ArrayList<>();
    final List<String> files = new ArrayList<>();
    long unseen;
    long wholeLeverages;
    long clusters;

    Residuals(ResidualPlan plan) {
        int rank = plan.covariance() == Job.Covariance.CLASSICAL
                ? 0
                : plan.estimates().rank();
        for (int k = 0; k < plan.responses(); k++) {
            responses.add(new Response(
                    new HoldoutErrors(),
                    new Moments(),
                    new Moments(),
                    new Matrix(rank, rank),
                    plan.observations() == null ? null : new Diagnostics(plan, k)));
        }
    }

    void merge(Residuals other) {
        counts.merge(other.counts);
        files.addAll(other.files);
        unseen += other.unseen;
        wholeLeverages += other.wholeLeverages;
        clusters += other.clusters;
        for (int k = 0; k < responses.size(); k++) {
            Response mine = responses.get(k);
            Response theirs = other.responses.get(k);
            mine.holdout.merge(theirs.holdout);
            mine.observed.merge(theirs.observed);
            mine.residuals.merge(theirs.residuals);
            Householder.update(mine.meat, theirs.meat.copy(), theirs.meat.rows());
            if (mine.diagnostics != null) {
                mine.diagnostics.merge(requireNonNull(theirs.diagnostics));
            }
        }
    }

    public RowCounts counts() {
        return counts;
    }

    /** The files of per-row results that were written. */
    public List<String> files() {
        return files;
    }

    public long clusters() {
        return clusters;
    }

    /** The weighted residual sum of squares, as this pass found it. */
    public double rss(int response) {
        return responses.get(response).residuals.sumOfSquares(0);
    }

    /** The estimates under the plan's covariance, with the small-sample factors of R's sandwich package. */
    public Estimates robust(ResidualPlan plan, double nobs) {
        Estimates classical = plan.estimates();
        if (plan.covariance() == Job.Covariance.CLASSICAL) {
            return classical;
        }
        boolean clustered = plan.covariance() == Job.Covariance.CLUSTER;
        if (clustered && clusters < 2) {
            throw new InvalidInputException(
                    "All usable rows are in one cluster, and clustered errors need two or more. Choose another cluster column.");
        }
        double factor =
                switch (plan.covariance()) {
                    case HC1 -> nobs / classical.df();
                    case CLUSTER -> clusters / (clusters - 1.0) * (nobs - 1) / classical.df();
                    default -> 1;
                };
        List<Estimates.Response> robust = new ArrayList<>();
        for (int k = 0; k < responses.size(); k++) {
            Matrix meat = responses.get(k).meat.copy();
            Arrays.setAll(meat.data(), i -> meat.data()[i] * Math.sqrt(factor));
            Estimates.Response fit = classical.responses().get(k);
            robust.add(new Estimates.Response(fit.coefficients(), fit.centre(), fit.sigma(), meat));
        }
        return classical.withResponses(robust, clustered && classical.df() > 0 ? clusters - 1.0 : classical.df());
    }

    /** Whichever of {@code holdout}, {@code residuals} and {@code influential} the plan asked for. */
    public Map<String, Table> tables(ResidualPlan plan) {
        List<String> names = plan.recipe().responseNames();
        Map<String, Table> tables = new LinkedHashMap<>();
        if (plan.roles().sampling().holdsOut()) {
            tables.put(
                    "holdout",
                    TableBuilder.byResponse(
                            names,
                            k -> responses
                                    .get(k)
                                    .holdout
                                    .table(responses.get(k).observed.mean(), plan.isFrequency(), counts.heldOut())));
        }
        Extension observations = plan.observations();
        if (observations != null) {
            List<Diagnostics> diagnostics = responses.stream()
                    .map(response -> requireNonNull(response.diagnostics))
                    .toList();
            tables.put(
                    "residuals",
                    TableBuilder.byResponse(names, k -> diagnostics.get(k).table()));
            tables.put(
                    "influential",
                    new Table(
                            Cells.columns(observations.schema()),
                            diagnostics.stream()
                                    .flatMap(Diagnostics::influential)
                                    .toList()));
            tables.put(
                    Sample.TABLE,
                    Sample.table(IntStream.range(0, names.size())
                            .boxed()
                            .flatMap(k -> diagnostics.get(k).sample(names.get(k)))
                            .toList()));
        }
        return tables;
    }

    public List<String> warnings(ResidualPlan plan) {
        List<String> warnings = new ArrayList<>(
                plan.observations() == null ? List.of() : plan.observations().warnings());
        if (plan.roles().sampling().holdsOut() && responses.get(0).holdout.rows() == 0) {
            warnings.add(
                    "No usable row is held out, so the holdout table has no errors. Check the holdout against the data.");
        }
        if (unseen > 0) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "%,d held-out rows have a level that training did not see, and were not scored.",
                    unseen));
        }
        if (wholeLeverages > 0) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "%,d rows have leverage 1, so the robust errors of the coefficients that they alone determine are too small. Merge rare levels.",
                    wholeLeverages));
        }
        return warnings;
    }
}
