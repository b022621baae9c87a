package io.plumbline.internal.output;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.design.RowCounts;
import io.plumbline.internal.numeric.Sketch;
import io.plumbline.internal.output.storage.CheckedFile;
import io.plumbline.internal.output.storage.FolderView;
import io.plumbline.internal.output.storage.Manifest;
import io.plumbline.internal.output.storage.ParquetFile;
import io.plumbline.internal.output.storage.SegmentFolder;
import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.parquet.example.data.Group;

/** A state of format version 1: the index in {@code state.json}, and a Parquet record for each unit and fold. */
record FirstState(StateFolder.Index stored, CheckedFile sketches) implements Closeable {
    static final String SKETCHES = "sketches.parquet";

    private static final String HOLDOUT = "holdout";

    /** Empty if the folder has none. A run of that release may have been killed while it replaced the folder. */
    static Optional<FirstState> read(Location folder) throws IOException {
        try {
            return FolderView.read(folder, view -> {
                JsonNode manifest =
                        Manifest.read(view.file(StateFolder.MARKER), StateFolder.FORMAT, StateFolder.VERSION);
                return !manifest.has("index")
                        ? Optional.empty()
                        : Optional.of(new FirstState(
                                Manifest.JSON.treeToValue(manifest.path("index"), StateFolder.Index.class),
                                view.open(
                                        SKETCHES,
                                        manifest.path("sketches_crc32c").asText())));
            });
        } catch (FileNotFoundException | NoSuchFileException e) {
            if (folder.child(SKETCHES).exists()) {
                throw new Manifest.Damaged(StateFolder.MARKER + " is missing");
            }
            return Optional.empty();
        }
    }

    /** Its index as that of a segment, where a holdout's condition belongs to each unit and not to the signature. */
    StateFolder.Index index() {
        String holdout = stored.signature().getOrDefault(HOLDOUT, "");
        if (holdout.matches("[\\d.]*(E-\\d+)?")) {
            return stored;
        }
        Map<String, String> signature = new TreeMap<>(stored.signature());
        signature.put(HOLDOUT, "");
        return new StateFolder.Index(
                signature,
                stored.reduction(),
                stored.recipe(),
                stored.units().stream()
                        .map(unit -> StateFolder.Entry.of(
                                unit.name(), unit.fingerprint(), holdout, unit.counts(), unit.levels()))
                        .toList());
    }

    /** Writes its sketches as those of a segment. */
    List<SegmentFolder.Part> copyTo(Location folder, String segment) throws IOException {
        try (SketchFile.Writer writer = new SketchFile.Writer(folder, segment)) {
            Map<String, Integer> positions = new HashMap<>();
            for (StateFolder.Entry unit : stored.units()) {
                writer.write(new SketchFile.Item(positions.size(), "", "", unit.counts(), unit.levels(), Map.of()));
                positions.put(unit.name(), positions.size());
            }
            ParquetFile.read(sketches, record -> {
                int unit = requireNonNull(positions.get(record.getString("unit", 0)));
                writer.write(new SketchFile.Item(
                        unit,
                        "",
                        "",
                        new RowCounts(),
                        stored.units().get(unit).levels(),
                        Map.of(record.getString("fold", 0), sketch(record))));
            });
            return writer.finish();
        }
    }

    private Sketch sketch(Group record) {
        return Sketch.restore(
                stored.reduction(),
                new Sketch.Parts(
                        record.getLong("rows", 0),
                        record.getDouble("weight", 0),
                        record.getDouble("log_weight", 0),
                        ParquetFile.doubles(record, "shift"),
                        ParquetFile.doubles(record, "upper")));
    }

    @Override
    public void close() throws IOException {
        sketches.close();
    }
}
