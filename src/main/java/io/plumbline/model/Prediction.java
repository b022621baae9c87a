package io.plumbline.model;

import static java.util.Objects.requireNonNull;

import io.plumbline.design.Design;
import io.plumbline.design.ModelFrame;
import io.plumbline.design.Recipe;
import io.plumbline.error.InvalidInputException;
import io.plumbline.frame.Frame;
import io.plumbline.inference.Estimates;
import io.plumbline.inference.Scorer;
import io.plumbline.inference.Tails;
import io.plumbline.linalg.Matrix;
import io.plumbline.pass.Extension;
import io.plumbline.pass.Scan;
import io.plumbline.variable.UnseenLevels;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.util.LongAccumulator;

/**
 * Scores the frames of new data, on executors.
 *
 * @param unmodelledRows those in a group that could not be fitted
 */
public record Prediction(
        Recipe recipe,
        List<String> responses,
        Options options,
        LongAccumulator unseenRows,
        LongAccumulator notEstimableRows,
        LongAccumulator unmodelledRows)
        implements Serializable {
    /**
     * What to predict.
     *
     * @param band whether to add the band that covers the whole regression surface at once
     * @param column the name of the prediction itself
     */
    public record Options(boolean intervals, boolean band, double level, boolean unseenAsMissing, String column)
            implements Serializable {
        boolean needsErrors() {
            return intervals || band;
        }
    }

    /** Scored rows, and what those that were computed so far gave cause to say. */
    public record Scored(Dataset<Row> rows, Supplier<List<String>> warnings) {}

    /** The half widths, in standard errors, of an interval and of Scheffé's band. */
    record Multipliers(double interval, double band) {}

    public static Scored score(FittedModel model, Options options, Dataset<Row> data) throws IOException {
        if (options.needsErrors() && model.method().shrinks()) {
            throw new InvalidInputException(
                    "This model's method gives no standard errors, and so no intervals. Predict without them.");
        }
        SparkSession spark = data.sparkSession();
        Supplier<LongAccumulator> counter = () -> spark.sparkContext().longAccumulator();
        Prediction prediction = new Prediction(
                model.recipe().forPrediction(),
                model.recipe().responseNames(),
                options,
                counter.get(),
                counter.get(),
                counter.get());
        Extension extension = Extension.of(data.schema(), prediction.columns());
        Dataset<Row> rows;
        if (model.by().isEmpty()) {
            Estimates estimates = model.singleEstimates();
            rows = extension.apply(
                    spark, new Scan(data, prediction.recipe.columns(), Map.of()), () -> prediction.open(estimates));
        } else {
            GroupPrediction grouped = new GroupPrediction(prediction, model.recipe(), model.by());
            rows = extension.apply(
                    spark,
                    grouped.scan(
                            data,
                            requireNonNull(model.large().get(GroupModel.TABLE)).read(spark)),
                    grouped);
        }
        return new Scored(
                rows,
                () -> Stream.concat(extension.warnings().stream(), prediction.warnings())
                        .toList());
    }

    List<StructField> columns() {
        List<String> numbers = new ArrayList<>(List.of(options.column));
        if (options.intervals) {
            numbers.addAll(List.of("conf_low", "conf_high", "pred_low", "pred_high"));
        }
        if (options.band) {
            numbers.addAll(List.of("band_low", "band_high"));
        }
        return Extension.resultColumns(responses, numbers);
    }

    private Stream<String> warnings() {
        BiFunction<LongAccumulator, String, Stream<String>> warning = (rows, what) -> rows.sum() > 0
                ? Stream.of(String.format(Locale.ROOT, "%,d rows %s", rows.sum(), what))
                : Stream.empty();
        return Stream.of(
                        warning.apply(unseenRows, "have a level that the model does not know, and got no prediction."),
                        warning.apply(
                                unmodelledRows, "are in a group that could not be fitted, and got no prediction."),
                        warning.apply(
                                notEstimableRows,
                                "are not estimable: they break a collinearity of the training data, so their predictions are arbitrary. Refit without the aliased terms, or with such rows."))
                .flatMap(one -> one);
    }

    UnseenLevels unseen() {
        return options.unseenAsMissing ? (column, level, known) -> unseenRows.add(1) : UnseenLevels.FAIL;
    }

    /** The band's is the extent of the coefficients' confidence ellipsoid along any row. */
    Multipliers multipliers(Estimates estimates) {
        return new Multipliers(
                options.intervals ? Tails.criticalT(options.level, estimates.df()) : Double.NaN,
                options.band
                        ? Math.sqrt(estimates.rank() * Tails.criticalF(options.level, estimates.rank(), estimates.df()))
                        : Double.NaN);
    }

    private Function<Frame, List<Extension.Result>> open(Estimates estimates) {
        Design design = new Design(recipe, unseen());
        Multipliers multipliers = multipliers(estimates);
        return frame -> {
            boolean[] usable = new boolean[frame.rows()];
            Arrays.fill(usable, true);
            ModelFrame rows = design.evaluate(frame, usable);
            return Extension.results(
                    frame.rows(), rows.source(), responses, values(estimates, multipliers, rows, design.fill(rows)));
        };
    }

    /** For each response, the values of each result column. */
    List<List<double[]>> values(Estimates estimates, Multipliers multipliers, ModelFrame rows, Matrix block) {
        Scorer scorer = new Scorer(estimates, block, rows.rows());
        notEstimableRows.add(scorer.notEstimable().cardinality());
        List<List<double[]>> values = new ArrayList<>();
        for (int k = 0; k < responses.size(); k++) {
            double[] fitted = rows.plusOffset(scorer.fitted(k));
            List<double[]> columns = new ArrayList<>(List.of(fitted));
            double[] variances = options.needsErrors() ? scorer.variances(k) : new double[0];
            if (options.intervals) {
                columns.addAll(bounds(fitted, variances, 0, multipliers.interval));
                columns.addAll(bounds(
                        fitted, variances, Math.pow(estimates.responses().get(k).sigma(), 2), multipliers.interval));
            }
            if (options.band) {
                columns.addAll(bounds(fitted, variances, 0, multipliers.band));
            }
            values.add(columns);
        }
        return values;
    }

    private static List<double[]> bounds(double[] fitted, double[] variances, double noise, double multiplier) {
        return DoubleStream.of(-multiplier, multiplier)
                .mapToObj(signed -> IntStream.range(0, fitted.length)
                        .mapToDouble(i -> fitted[i] + signed * Math.sqrt(variances[i] + noise))
                        .toArray())
                .toList();
    }
}
