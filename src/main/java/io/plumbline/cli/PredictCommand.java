package io.plumbline.cli;

import io.plumbline.InProcess;
import io.plumbline.LinearModel;
import io.plumbline.Predictions;
import io.plumbline.Predictor;
import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.data.Listing;
import io.plumbline.internal.data.SmallFile;
import io.plumbline.internal.design.Sampling;
import io.plumbline.internal.keys.Assignment;
import io.plumbline.internal.output.report.View;
import io.plumbline.internal.output.storage.TableFile;
import io.plumbline.internal.predict.LocalPrediction;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "predict", description = "Score new data with a saved model.", sortOptions = false)
final class PredictCommand implements Callable<Integer> {
    private static final String TABLE = "predictions";

    private final Engine engine;

    /** A run that moves to Spark on the way repeats nothing. */
    private final Set<String> said = new HashSet<>();

    @Option(names = "--model", required = true, paramLabel = "DIR", description = "The folder that a fit wrote.")
    String model = "";

    @Option(names = "--data", paramLabel = "PATH", description = "A file, folder or glob; may be repeated.")
    List<String> data = new ArrayList<>();

    @Option(names = "--out", paramLabel = "DIR", description = "A folder for Parquet. Without it the rows are printed.")
    @Nullable
    String out;

    @Option(names = "--overwrite", description = "Replace earlier predictions in that folder.")
    boolean overwrite;

    @Option(names = "--intervals", description = "Add confidence and prediction intervals.")
    boolean intervals;

    @Option(names = "--band", description = "Add the confidence band that holds for all rows at once.")
    boolean band;

    @Option(
            names = "--link-scale",
            description = "Predict on the link's scale, such as log odds, and not the response's.")
    boolean linkScale;

    @Option(names = "--level", description = "The confidence level; by default that of the fit.")
    @Nullable
    Double level;

    @Option(
            names = "--unseen-levels",
            paramLabel = "RULE",
            description = "fail (the default), or missing to predict null.")
    Sampling.Unseen unseen = Sampling.Unseen.FAIL;

    @Option(
            names = "--replay-query",
            description = "Compute the model's columns as the training query did, even if the data has them.")
    boolean replayQuery;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "Set a key under data, such as data.query; or engine=spark.")
    List<String> assignments = new ArrayList<>();

    @Mixin
    Console console = new Console();

    PredictCommand(Engine engine) {
        this.engine = engine;
    }

    @Override
    public Integer call() {
        return console.attempt(null, () -> {
            if (!engine.publishOnce(0, out, PredictionsFolder::reopen, this::predict)) {
                console.notePublishedEarlier(Objects.requireNonNull(out));
            }
        });
    }

    private void predict() throws IOException {
        Map<String, @Nullable Object> keys = keys();
        Object choice = Objects.requireNonNullElse(keys.remove("engine"), "auto");
        if (!List.of("auto", "spark").contains(choice)) {
            throw new InvalidInputException("'engine' must be auto or spark, not '%s'.", choice);
        }
        LinearModel loaded = SmallFile.isLocal(model)
                ? LinearModel.load(engine.hadoop(model), model)
                : LinearModel.load(engine.spark(), model);
        Predictor predictor = configure(loaded.predictor());
        boolean local = choice.equals("auto") && (out == null || SmallFile.isLocal(out));
        try (Datasets datasets = new Datasets(console)) {
            if (!(local && InProcess.predict(predictor, keys, scoring -> deliver(scoring, datasets)))) {
                deliver(predictor.apply(engine.spark(), keys), datasets);
            }
        }
    }

    private void deliver(LocalPrediction scoring, Datasets datasets) throws IOException {
        deliver(
                scoring.input(),
                scoring::warnings,
                () -> datasets.view(TABLE, scoring.score(), 0),
                folder -> TableFile.writeFolder(folder, scoring.score()));
    }

    private void deliver(Predictions predictions, Datasets datasets) throws IOException {
        deliver(
                predictions.input(),
                predictions::warnings,
                () -> datasets.view(TABLE, predictions.rows(), 0),
                folder -> predictions
                        .rows()
                        .write()
                        .mode("append")
                        .parquet(folder.path().toString()));
    }

    private void deliver(
            String input, Supplier<List<String>> warnings, Supplier<View> view, PredictionsFolder.Writer writer)
            throws IOException {
        if (said.add(input)) {
            console.note("read: " + input);
        }
        // What is known now may explain an error in the rows.
        warn(warnings.get());
        if (out == null) {
            console.print(Map.of(), view.get());
        } else {
            Location folder = engine.locate(out);
            List<String> inputs = Stream.concat(data.stream(), Stream.of(model)).toList();
            PredictionsFolder.write(writer, folder, overwrite, Listing.resolve(engine.hadoop(model), inputs));
            console.note("Wrote " + folder);
        }
        warn(warnings.get());
    }

    private void warn(List<String> warnings) {
        console.warn(warnings.stream().filter(said::add).toList());
    }

    private Map<String, @Nullable Object> keys() {
        Map<String, @Nullable Object> keys = new LinkedHashMap<>(data.isEmpty() ? Map.of() : Map.of("data.path", data));
        assignments.stream()
                .map(Assignment::parse)
                .forEach(assignment -> keys.put(assignment.key(), assignment.value()));
        return keys;
    }

    private Predictor configure(Predictor plain) {
        Predictor predictor = intervals ? plain.withIntervals() : plain;
        predictor = band ? predictor.withBand() : predictor;
        predictor = linkScale ? predictor.withLinkScale() : predictor;
        predictor = replayQuery ? predictor.withQueryReplayed() : predictor;
        predictor = level == null ? predictor : predictor.withLevel(level);
        return unseen == Sampling.Unseen.MISSING ? predictor.withUnseenLevelsMissing() : predictor;
    }
}
