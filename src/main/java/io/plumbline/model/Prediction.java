package io.plumbline.model;

import io.plumbline.design.Design;
import io.plumbline.design.ModelFrame;
import io.plumbline.design.Recipe;
import io.plumbline.error.InvalidInputException;
import io.plumbline.frame.Frame;
import io.plumbline.inference.Estimates;
import io.plumbline.inference.Scorer;
import io.plumbline.inference.Tails;
import io.plumbline.pass.Extension;
import io.plumbline.variable.UnseenLevels;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.util.LongAccumulator;

/** Scores the frames of new data, on executors. */
public record Prediction(
        Recipe recipe,
        List<String> responses,
        Estimates estimates,
        Options options,
        LongAccumulator unseenRows,
        LongAccumulator notEstimableRows)
        implements Extension.Source {
    /**
     * What to predict.
     *
     * @param band whether to add the band that covers the whole regression surface at once
     * @param column the name of the prediction itself
     */
    public record Options(boolean intervals, boolean band, double level, boolean unseenAsMissing, String column)
            implements Serializable {}

    public static Prediction of(FittedModel model, Options options, SparkSession spark) {
        if ((options.intervals || options.band)
                && Double.isNaN(model.estimates().df())) {
            throw new InvalidInputException(
                    "This model's method gives no standard errors, and so no intervals. Predict without them.");
        }
        return new Prediction(
                model.recipe().forPrediction(),
                model.recipe().responseNames(),
                model.estimates(),
                options,
                spark.sparkContext().longAccumulator(),
                spark.sparkContext().longAccumulator());
    }

    public List<StructField> columns() {
        List<String> numbers = new ArrayList<>(List.of(options.column));
        if (options.intervals) {
            numbers.addAll(List.of("conf_low", "conf_high", "pred_low", "pred_high"));
        }
        if (options.band) {
            numbers.addAll(List.of("band_low", "band_high"));
        }
        return Extension.resultColumns(responses, numbers);
    }

    /** What the rows that were scored so far gave cause to say. */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (unseenRows.sum() > 0) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "%,d rows have a level that the model does not know, and got no prediction.",
                    unseenRows.sum()));
        }
        if (notEstimableRows.sum() > 0) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "%,d rows are not estimable: they break a collinearity of the training data, so their predictions are arbitrary. Refit without the aliased terms, or with such rows.",
                    notEstimableRows.sum()));
        }
        return warnings;
    }

    @Override
    public Function<Frame, List<Extension.Result>> open() {
        Design design = new Design(
                recipe, options.unseenAsMissing ? (column, level, known) -> unseenRows.add(1) : UnseenLevels.FAIL);
        double t = Tails.criticalT(options.level, estimates.df());
        // Scheffé's multiplier: the extent of the coefficients' confidence ellipsoid along any row.
        double scheffe = Math.sqrt(estimates.rank() * Tails.criticalF(options.level, estimates.rank(), estimates.df()));
        return frame -> score(design, frame, t, scheffe);
    }

    private List<Extension.Result> score(Design design, Frame frame, double t, double scheffe) {
        boolean[] usable = new boolean[frame.rows()];
        Arrays.fill(usable, true);
        ModelFrame rows = design.evaluate(frame, usable);
        Scorer scorer = new Scorer(estimates, design.fill(rows), rows.rows());
        notEstimableRows.add(scorer.notEstimable().cardinality());
        List<List<double[]>> values = IntStream.range(0, responses.size())
                .mapToObj(k -> values(scorer, rows, k, t, scheffe))
                .toList();
        return Extension.results(frame.rows(), rows.source(), responses, values);
    }

    private List<double[]> values(Scorer scorer, ModelFrame rows, int response, double t, double scheffe) {
        double[] fitted = rows.plusOffset(scorer.fitted(response));
        List<double[]> columns = new ArrayList<>(List.of(fitted));
        double[] variances = options.intervals || options.band ? scorer.variances(response) : new double[0];
        if (options.intervals) {
            columns.addAll(bounds(fitted, variances, 0, t));
            columns.addAll(bounds(
                    fitted,
                    variances,
                    Math.pow(estimates.responses().get(response).sigma(), 2),
                    t));
        }
        if (options.band) {
            columns.addAll(bounds(fitted, variances, 0, scheffe));
        }
        return columns;
    }

    private static List<double[]> bounds(double[] fitted, double[] variances, double noise, double multiplier) {
        return DoubleStream.of(-multiplier, multiplier)
                .mapToObj(signed -> IntStream.range(0, fitted.length)
                        .mapToDouble(i -> fitted[i] + signed * Math.sqrt(variances[i] + noise))
                        .toArray())
                .toList();
    }
}
