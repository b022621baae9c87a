package io.plumbline.cli;

import io.plumbline.LinearModel;
import io.plumbline.Predictions;
import io.plumbline.Predictor;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.data.Listing;
import io.plumbline.internal.design.Sampling;
import io.plumbline.internal.keys.Assignment;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "predict", description = "Score new data with a saved model.", sortOptions = false)
final class PredictCommand implements Callable<Integer> {
    private final Engine engine;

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

    @Option(names = "--set", paramLabel = "KEY=VALUE", description = "Set a key under data, such as data.query.")
    List<String> assignments = new ArrayList<>();

    @Mixin
    Console console = new Console();

    PredictCommand(Engine engine) {
        this.engine = engine;
    }

    @Override
    public Integer call() {
        return console.attempt(null, this::predict);
    }

    private void predict() throws IOException {
        Map<String, @Nullable Object> keys = keys();
        Predictions predictions =
                configure(LinearModel.load(engine.spark(), model).predictor()).apply(engine.spark(), keys);
        console.note("read: " + predictions.input());
        // What is known now may explain an error in the rows.
        List<String> early = predictions.warnings();
        console.warn(early);
        if (out == null) {
            try (Datasets datasets = new Datasets(console)) {
                console.print(Map.of(), datasets.view("predictions", predictions.rows(), 0));
            }
        } else {
            write(
                    predictions.rows(),
                    engine.locate(out),
                    Listing.resolve(
                            engine.hadoop(),
                            Stream.concat(data.stream(), Stream.of(model)).toList()));
        }
        console.warn(predictions.warnings().stream()
                .filter(warning -> !early.contains(warning))
                .toList());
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
        predictor = replayQuery ? predictor.withQueryReplayed() : predictor;
        predictor = level == null ? predictor : predictor.withLevel(level);
        return unseen == Sampling.Unseen.MISSING ? predictor.withUnseenLevelsMissing() : predictor;
    }

    private void write(Dataset<Row> rows, Location folder, List<Location> inputs) throws IOException {
        PredictionsFolder.write(rows, folder, overwrite, inputs);
        console.note("Wrote " + folder);
    }
}
