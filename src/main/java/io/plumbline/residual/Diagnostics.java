package io.plumbline.residual;

import io.plumbline.inference.Tails;
import io.plumbline.linalg.Blas;
import io.plumbline.linalg.Matrix;
import io.plumbline.sketch.Block;
import io.plumbline.sketch.Sketch;
import io.plumbline.solve.LeastSquares;
import io.plumbline.table.Table;
import io.plumbline.table.TableBuilder;
import io.plumbline.tally.Largest;
import io.plumbline.tally.Moments;
import io.plumbline.tally.Quantiles;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The distribution of one response's residuals, its dependence on the predictors, and the most influential rows. */
final class Diagnostics implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final int INFLUENTIAL = 20;

    private static final int SAMPLED = 1500;

    /** An influential row: its cells in the table, and its place in the plots. */
    record Cited(List<@Nullable Object> cells, Sample.Point point) implements Serializable {}

    final Sample training = new Sample(SAMPLED);
    final Sample holdout = new Sample(SAMPLED / 2);

    private final double sigma;
    private final Moments moments = new Moments();
    private final Quantiles quantiles;
    /** Of the predictors and the squared residuals. */
    private final Sketch variance;

    private final Largest<Cited> influential = new Largest<>(INFLUENTIAL);

    Diagnostics(ResidualPlan plan, int response) {
        double estimate = plan.estimates().responses().get(response).sigma();
        sigma = estimate > 0 ? estimate : 1;
        quantiles = new Quantiles(sigma);
        variance = plan.reduction().empty(plan.estimates().width() + 1);
    }

    /**
     * Takes in a block's rows.
     *
     * @param residuals times the square roots of any precision weights
     * @param copies how many observations each row stands for
     */
    void add(Matrix block, double[] residuals, double[] copies) {
        int n = residuals.length;
        moments.add(residuals, copies, n);
        quantiles.add(residuals, copies, n);
        Matrix regression = block.slice(0, n, 0, variance.width());
        regression.setColumn(
                variance.width() - 1,
                Arrays.stream(residuals).map(e -> Math.pow(e / sigma, 2)).toArray());
        variance.add(new Block(regression, n, copies));
    }

    void rank(double[] cooksDistances, IntFunction<Cited> row) {
        for (int i = 0; i < cooksDistances.length; i++) {
            if (influential.admits(cooksDistances[i])) {
                influential.add(cooksDistances[i], row.apply(i));
            }
        }
    }

    void merge(Diagnostics other) {
        moments.merge(other.moments);
        quantiles.merge(other.quantiles);
        variance.merge(other.variance);
        influential.merge(other.influential);
        training.merge(other.training);
        holdout.merge(other.holdout);
    }

    /** If the sample has all rows, the influential ones are among them already. */
    Stream<Sample.Part> sample(String response) {
        List<Sample.Point> extra = training.points().size() < SAMPLED
                ? List.of()
                : influential.items().stream().map(Cited::point).toList();
        return Stream.of(
                new Sample.Part(response, "", Sample.Role.TRAINING, training.points()),
                new Sample.Part(response, "", Sample.Role.HOLDOUT, holdout.points()),
                new Sample.Part(response, "", Sample.Role.INFLUENTIAL, extra));
    }

    Stream<List<@Nullable Object>> influential() {
        return influential.items().stream().map(Cited::cells);
    }

    Table table() {
        double n = moments.count();
        double jarqueBera = n / 6 * (Math.pow(moments.skewness(), 2) + Math.pow(moments.kurtosis() - 3, 2) / 4);
        // Koenker's studentized form: n R² of the squared residuals on the predictors.
        LeastSquares auxiliary = new LeastSquares(variance.factor(true), variance.width() - 1);
        int df = auxiliary.rank() - 1;
        double explained = Blas.norm(df, auxiliary.effects(0), 1);
        double breuschPagan =
                df == 0 ? Double.NaN : n * Math.pow(explained / Math.hypot(explained, auxiliary.residualNorm(0)), 2);
        return new TableBuilder(1)
                .number("min", i -> moments.min())
                .number("q1", i -> quantiles.at(0.25))
                .number("median", i -> quantiles.at(0.5))
                .number("q3", i -> quantiles.at(0.75))
                .number("max", i -> moments.max())
                .number("skewness", i -> moments.skewness())
                .number("kurtosis", i -> moments.kurtosis())
                .number("jarque_bera", i -> jarqueBera)
                .number("jarque_bera_p_value", i -> Tails.upperChiSquared(jarqueBera, 2))
                .number("breusch_pagan", i -> breuschPagan)
                .integer("breusch_pagan_df", i -> df)
                .number("breusch_pagan_p_value", i -> Tails.upperChiSquared(breuschPagan, df))
                .build();
    }
}
