package io.plumbline;

import io.plumbline.error.Failures;
import io.plumbline.error.InvalidInputException;
import io.plumbline.input.Input;
import io.plumbline.input.Query;
import io.plumbline.job.DataSource;
import io.plumbline.model.FittedModel;
import io.plumbline.model.Prediction;
import io.plumbline.model.Reading;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * Scores new rows with a model. Immutable.
 *
 * <p>Every input row and column is kept. A row with a missing predictor gets a null prediction. With several responses
 * each row appears once for each, with a {@code response} column.
 */
public final class Predictor {
    private final FittedModel model;
    private final Prediction.Options options;

    Predictor(FittedModel model, Prediction.Options options) {
        this.model = model;
        this.options = options;
    }

    /** Adds {@code conf_low}, {@code conf_high}, {@code pred_low} and {@code pred_high}. */
    public Predictor withIntervals() {
        return new Predictor(
                model,
                new Prediction.Options(
                        true, options.band(), options.level(), options.unseenAsMissing(), options.column()));
    }

    /** Adds {@code band_low} and {@code band_high}: a confidence band that holds for all rows at once. */
    public Predictor withBand() {
        return new Predictor(
                model,
                new Prediction.Options(
                        options.intervals(), true, options.level(), options.unseenAsMissing(), options.column()));
    }

    /** Uses this confidence level, and not that of the fit. */
    public Predictor withLevel(double level) {
        if (!(level > 0 && level < 1)) {
            throw new InvalidInputException("The level must be between 0 and 1, such as 0.95, not %s.", level);
        }
        return new Predictor(
                model,
                new Prediction.Options(
                        options.intervals(), options.band(), level, options.unseenAsMissing(), options.column()));
    }

    /** Gives a row with a level that training did not see a null prediction, where it would otherwise be an error. */
    public Predictor withUnseenLevelsMissing() {
        return new Predictor(
                model,
                new Prediction.Options(options.intervals(), options.band(), options.level(), true, options.column()));
    }

    /** Gives the column {@code prediction} another name. */
    public Predictor withColumn(String name) {
        return new Predictor(
                model,
                new Prediction.Options(
                        options.intervals(), options.band(), options.level(), options.unseenAsMissing(), name));
    }

    /**
     * Reads files as the training files were read, and scores them. Text columns keep their training types, so a code
     * that looks like a number here is still a level.
     *
     * @param keys those under {@code data} in a job, such as {@code data.path}; null removes one that training had
     */
    public Predictions apply(SparkSession spark, Map<String, ? extends @Nullable Object> keys) {
        DataSource source = Reading.source(model, keys);
        return Failures.explaining("The data", () -> {
            Input input = Input.open(spark, source, Reading.usage(model, source.query()));
            Predictions scored = apply(Query.over(input.whole(), source.query()));
            return new Predictions(
                    scored.rows(),
                    input.description(),
                    () -> Stream.concat(input.warnings().get().stream(), scored.warnings().stream())
                            .toList());
        });
    }

    /** Checks that the data has the columns that the model needs, and plans the scoring. */
    public Predictions apply(Dataset<Row> data) {
        return Failures.explaining("The data", () -> {
            Prediction.Scored scored = Prediction.score(model, options, data);
            return new Predictions(scored.rows(), "a dataset", scored.warnings());
        });
    }
}
