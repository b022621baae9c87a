package io.plumbline.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.plumbline.model.LargeTable;
import io.plumbline.storage.FolderKind;
import io.plumbline.storage.Location;
import io.plumbline.storage.Output;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The folder that {@code predict --out} writes. */
final class PredictionsFolder implements FolderKind {
    /** Marks a folder as predictions, which a later run may replace. */
    private static final String MARKER = "_plumbline_predictions";

    private PredictionsFolder() {}

    static void write(Dataset<Row> rows, Location folder, boolean overwrite, List<Location> inputs) throws IOException {
        try (Output output = Output.open(folder, overwrite, inputs, new PredictionsFolder())) {
            rows.write().mode("append").parquet(output.staging().path().toString());
            output.staging().child(MARKER).write(size(output.staging()));
            output.commit();
        }
    }

    @Override
    public String description() {
        return "a folder of predictions";
    }

    @Override
    public Optional<Predicate<String>> contents(Location folder) throws IOException {
        return folder.child(MARKER).exists()
                ? Optional.of(name -> name.startsWith("part-") || name.startsWith("_"))
                : Optional.empty();
    }

    @Override
    public boolean isWhole(Location folder) throws IOException {
        return folder.child(MARKER).exists()
                && Arrays.equals(folder.child(MARKER).read(), size(folder));
    }

    /** What the marker holds. */
    private static byte[] size(Location folder) throws IOException {
        return Long.toString(LargeTable.Stored.at(folder).bytes()).getBytes(UTF_8);
    }
}
