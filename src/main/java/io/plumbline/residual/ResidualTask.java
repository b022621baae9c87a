package io.plumbline.residual;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.design.Design;
import io.plumbline.design.ModelFrame;
import io.plumbline.frame.Field;
import io.plumbline.frame.Frame;
import io.plumbline.inference.Estimates;
import io.plumbline.inference.Influence;
import io.plumbline.inference.Scorer;
import io.plumbline.inference.Tails;
import io.plumbline.linalg.Householder;
import io.plumbline.linalg.Matrix;
import io.plumbline.pass.Cells;
import io.plumbline.pass.Extension;
import io.plumbline.pass.RowWriter;
import io.plumbline.pass.Scan;
import io.plumbline.rows.Split;
import io.plumbline.sketch.Block;
import io.plumbline.variable.UnseenLevels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.jspecify.annotations.Nullable;

/** The residual pass over one partition. */
final class ResidualTask {
    /**
     * The training rows of one frame, scored.
     *
     * @param block the shifted design
     * @param residuals for each response
     */
    record Scored(ModelFrame rows, Matrix block, double[] weights, List<double[]> residuals) {}

    private final ResidualPlan plan;
    private final Design training;
    private final Design testing;
    private final Residuals state;
    private final RowWriter.@Nullable Part file;
    private final SplittableRandom random;
    private final Optional<Field> axis;
    private final double criticalT;

    ResidualTask(ResidualPlan plan) {
        this.plan = plan;
        Residuals gathered = new Residuals(plan);
        state = gathered;
        training = new Design(plan.recipe(), UnseenLevels.IN_TRAINING);
        testing = new Design(
                plan.recipe(),
                plan.unseenAsMissing() ? (column, level, known) -> gathered.unseen++ : UnseenLevels.FAIL);
        file = plan.writer() == null ? null : plan.writer().open();
        random = new SplittableRandom(plan.roles().sampling().seed() + 31L * TaskContext.getPartitionId());
        axis = Sample.axis(plan.recipe());
        criticalT = Tails.criticalT(plan.level(), plan.estimates().df());
    }

    @CanIgnoreReturnValue
    Scored add(Scan.Batch batch) {
        Split split = plan.roles().split(batch.frame());
        if (plan.roles().sampling().holdsOut()) {
            test(batch.frame(), split);
        }
        ModelFrame rows = training.evaluate(batch.frame(), split.training());
        state.counts.add(split);
        Matrix block = training.fill(rows);
        Scorer scorer = new Scorer(plan.estimates(), block, rows.rows());
        double[] weights = split.explicitWeightsOf(rows);
        Scored scored = new Scored(
                rows,
                block,
                weights,
                IntStream.range(0, plan.responses())
                        .mapToObj(k -> scorer.residuals(k, rows.responses()[k]))
                        .toList());
        for (int k = 0; k < plan.responses(); k++) {
            state.responses.get(k).observed().add(rows.responses()[k], weights, weights.length);
            state.responses.get(k).residuals().add(scored.residuals.get(k), weights, weights.length);
        }
        if (plan.covariance().isHeteroskedastic()) {
            addScores(scored, scorer);
        }
        if (plan.observations() != null) {
            diagnose(batch, scored, scorer);
        }
        return scored;
    }

    Residuals finish() {

        if (file != null) {
            state.files.add(file.finish());
        }
        return state;
    }

    private void test(Frame frame, Split split) {
        ModelFrame rows = testing.evaluate(frame, split.heldOut().clone());
        Scorer scorer = new Scorer(plan.estimates(), testing.fill(rows), rows.rows());
        for (int k = 0; k < plan.responses(); k++) {
            state.responses
                    .get(k)
                    .holdout()
                    .add(rows.responses()[k], scorer.residuals(k, rows.responses()[k]), split.explicitWeightsOf(rows));
            Diagnostics diagnostics = state.responses.get(k).diagnostics();
            if (diagnostics != null) {
                diagnostics.holdout.add(rows.rows(), random, points(frame, rows, scorer, k, null));
            }
        }
    }

    /** Each row as the report plots it. The band is the classical one: a robust covariance is not known yet. */
    private IntFunction<Sample.Point> points(
            Frame frame, ModelFrame rows, Scorer scorer, int response, @Nullable Influence influence) {
        double[] observed = rows.plusOffset(rows.responses()[response]);
        double[] fitted = rows.plusOffset(scorer.fitted(response));
        double[] leverages = scorer.leverages();
        double sigma = plan.estimates().responses().get(response).sigma();
        return i -> new Sample.Point(
                axis.map(field -> frame.numbers(field.name())[rows.source()[i]]).orElse(Double.NaN),
                observed[i],
                fitted[i],
                criticalT * sigma * Math.sqrt(1 + leverages[i]),
                influence == null || Double.isNaN(criticalT)
                        ? (observed[i] - fitted[i]) / sigma
                        : influence.standardized()[i],
                influence == null ? Double.NaN : influence.leverage()[i],
                influence == null ? Double.NaN : influence.cooksDistance()[i]);
    }

    /** The weight of one observation: a frequency stands for several observations, each of weight 1. */
    private double precision(Scored scored, int row) {
        return plan.isFrequency() ? 1 : scored.weights[row];
    }

    private double[] leverages(Scored scored, Scorer scorer) {
        double[] leverages = scorer.leverages();
        Arrays.setAll(leverages, i -> leverages[i] * precision(scored, i));
        return leverages;
    }

    private void addScores(Scored scored, Scorer scorer) {
        double[] leverages = leverages(scored, scorer);
        state.wholeLeverages +=
                Arrays.stream(leverages).filter(Influence::isWhole).count();
        for (int k = 0; k < plan.responses(); k++) {
            double[] factors = new double[leverages.length];
            for (int i = 0; i < factors.length; i++) {
                double discount =
                        switch (plan.covariance()) {
                            case HC2 -> Math.sqrt(1 - leverages[i]);
                            case HC3 -> 1 - leverages[i];
                            default -> 1;
                        };
                factors[i] = Influence.isWhole(leverages[i])
                        ? 0
                        : scored.residuals.get(k)[i] * Math.sqrt(scored.weights[i] * precision(scored, i)) / discount;
            }
            Matrix scores = scorer.coordinates().copy();
            new Block(scores, factors.length, null).scaleRows(factors);
            Householder.update(state.responses.get(k).meat(), scores, factors.length);
        }
    }

    private void diagnose(Scan.Batch batch, Scored scored, Scorer scorer) {
        Estimates estimates = plan.estimates();
        double[] leverages = leverages(scored, scorer);
        double[] copies = IntStream.range(0, leverages.length)
                .mapToDouble(i -> plan.isFrequency() ? scored.weights[i] : 1)
                .toArray();
        List<List<double[]>> values = new ArrayList<>();
        for (int k = 0; k < plan.responses(); k++) {
            double[] residuals = scored.residuals.get(k);
            double[] weighted = IntStream.range(0, residuals.length)
                    .mapToDouble(i -> residuals[i] * Math.sqrt(precision(scored, i)))
                    .toArray();
            Influence influence = Influence.of(
                    weighted, leverages, estimates.responses().get(k).sigma(), estimates.df(), estimates.rank());
            List<double[]> columns = Stream.concat(
                            Stream.of(scored.rows.plusOffset(scorer.fitted(k)), residuals),
                            influence.columns().stream())
                    .toList();
            values.add(columns);

            int response = k;
            Diagnostics diagnostics = requireNonNull(state.responses.get(k).diagnostics());
            diagnostics.add(scored.block, weighted, copies);
            IntFunction<Sample.Point> points = points(batch.frame(), scored.rows, scorer, k, influence);
            diagnostics.training.add(weighted.length, random, points);
            diagnostics.rank(influence.cooksDistance(), i -> {
                Extension.Result result = Extension.result(
                        scored.rows.source()[i], i, plan.recipe().responseNames(), response, columns);
                return new Diagnostics.Cited(
                        Cells.of(requireNonNull(plan.observations()), batch, result), points.apply(i));
            });
        }
        if (file != null) {
            List<Extension.Result> results = new ArrayList<>();
            for (int i = 0; i < leverages.length; i++) {
                for (int k = 0; k < plan.responses(); k++) {
                    results.add(Extension.result(
                            scored.rows.source()[i], i, plan.recipe().responseNames(), k, values.get(k)));
                }
            }
            file.write(batch, results);
        }
    }
}
