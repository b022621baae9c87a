package io.plumbline.internal.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.RowCounts;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Sketch;
import io.plumbline.internal.output.storage.CheckedFile;
import io.plumbline.internal.output.storage.FolderKind;
import io.plumbline.internal.output.storage.FolderView;
import io.plumbline.internal.output.storage.Manifest;
import io.plumbline.internal.output.storage.ParquetFile;
import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;

/** The folder of an incremental job: {@code state.json}, and one Parquet record for each unit and fold. */
public final class StateFolder {
    private static final String MANIFEST = "state.json";
    private static final String SKETCHES = "sketches.parquet";
    private static final String FORMAT = "plumbline-state";
    private static final int VERSION = 1;

    private static final MessageType SCHEMA = MessageTypeParser.parseMessageType("""
            message sketch {
              required binary unit (STRING);
              required binary fold (STRING);
              required int64 rows;
              required double weight;
              required double log_weight;
              repeated double shift;
              repeated double upper;
            }""");

    /** Its own file names are enough to recognize it, so that it can be rebuilt however badly it is damaged. */
    public static final FolderKind KIND = new FolderKind() {
        @Override
        public String description() {
            return "Plumbline's state";
        }

        @Override
        public Optional<Predicate<String>> contents(Location folder) throws IOException {
            boolean own = folder.child(SKETCHES).exists()
                    || (folder.child(MANIFEST).exists()
                            && new String(folder.child(MANIFEST).read(), UTF_8).contains(FORMAT));
            return own ? Optional.of(this::mayHold) : Optional.empty();
        }

        @Override
        public boolean mayHold(String name) {
            return name.equals(MANIFEST) || name.equals(SKETCHES);
        }
    };

    /**
     * What {@code state.json} holds. The names of the components are part of the format.
     *
     * @param signature all in the job and the schema that the sketches depend on
     * @param recipe the saturated design that every sketch has
     */
    public record Index(Map<String, String> signature, Reduction reduction, Recipe recipe, List<Entry> units) {}

    /**
     * One stored unit.
     *
     * @param levels for each variable, the positions of the levels that its usable rows have
     */
    public record Entry(
            String name,
            String fingerprint,
            long training,
            long dropped,
            long zeroWeight,
            long heldOut,
            List<int[]> levels) {
        public RowCounts counts() {
            return new RowCounts(training, dropped, zeroWeight, heldOut);
        }
    }

    /** One stored sketch. */
    public record Item(String unit, String fold, Sketch sketch) {}

    /** Receives the sketches that are to be stored. */
    public interface Writer extends Closeable {
        void write(Item item);
    }

    /** A state as it was when it was read, whatever has replaced it since. */
    public record Stored(Index index, CheckedFile sketches) implements Closeable {
        /** One sketch at a time, so that the driver never holds them all. */
        public void forEach(Consumer<Item> action) throws IOException {
            ParquetFile.read(
                    sketches,
                    record -> action.accept(new Item(
                            record.getString("unit", 0),
                            record.getString("fold", 0),
                            Sketch.restore(
                                    index.reduction,
                                    new Sketch.Parts(
                                            record.getLong("rows", 0),
                                            record.getDouble("weight", 0),
                                            record.getDouble("log_weight", 0),
                                            ParquetFile.doubles(record, "shift"),
                                            ParquetFile.doubles(record, "upper"))))));
        }

        @Override
        public void close() throws IOException {
            sketches.close();
        }
    }

    private StateFolder() {}

    /** Empty if there is no state yet. */
    public static Optional<Stored> read(Location folder) throws IOException {
        try {
            return Optional.of(FolderView.read(folder, view -> {
                JsonNode manifest = Manifest.read(view.file(MANIFEST), FORMAT, VERSION);
                return new Stored(
                        Manifest.JSON.treeToValue(manifest.path("index"), Index.class),
                        view.open(SKETCHES, manifest.path("sketches_crc32c").asText()));
            }));
        } catch (FileNotFoundException | NoSuchFileException e) {
            if (folder.child(SKETCHES).exists()) {
                throw new Manifest.Damaged(MANIFEST + " is missing");
            }
            return Optional.empty();
        }
    }

    public static Writer writer(Location folder) throws IOException {
        var parquet = ParquetFile.writer(folder.child(SKETCHES), SCHEMA);
        return new Writer() {
            @Override
            public void write(Item item) {
                Sketch.Parts parts = item.sketch.parts();
                Group record = new SimpleGroup(SCHEMA)
                        .append("unit", item.unit)
                        .append("fold", item.fold)
                        .append("rows", parts.rows())
                        .append("weight", parts.weight())
                        .append("log_weight", parts.logWeight());
                ParquetFile.addAll(record, "shift", parts.shift());
                ParquetFile.addAll(record, "upper", parts.upper());
                try {
                    parquet.write(record);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }

            @Override
            public void close() throws IOException {
                parquet.close();
            }
        };
    }

    /** Completes a folder whose sketches have been written. */
    public static void write(Location folder, Index index) throws IOException {
        Manifest.write(
                folder.child(MANIFEST),
                Manifest.create(FORMAT, VERSION)
                        .put("sketches_crc32c", Manifest.checksum(folder.child(SKETCHES)))
                        .putPOJO("index", index));
    }
}
