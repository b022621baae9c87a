package io.plumbline.model;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.plumbline.design.Recipe;
import io.plumbline.error.InvalidInputException;
import io.plumbline.inference.Estimates;
import io.plumbline.storage.FolderKind;
import io.plumbline.storage.Location;
import io.plumbline.storage.Manifest;
import io.plumbline.storage.MatrixFile;
import io.plumbline.storage.Output;
import io.plumbline.storage.Publication;
import io.plumbline.storage.TableFile;
import io.plumbline.table.Table;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Writes and reads a model's folder: {@code model.json}, a folder of Parquet for each table, and the estimates. */
public final class ModelFolder {
    static final String MANIFEST = "model.json";
    private static final String FORMAT = "plumbline-model";
    private static final int VERSION = 1;
    private static final String ESTIMATES = "_estimates";
    private static final String PART = "/part-00000.parquet";

    /** A model may be replaced while it is being read, which looks like damage. Only a repeated failure is. */
    private static final int FAILURES = 3;

    private static final FolderKind KIND = new FolderKind() {
        @Override
        public String description() {
            return "a Plumbline model";
        }

        @Override
        public Optional<Predicate<String>> contents(Location folder) throws IOException {
            JsonNode manifest;
            try {
                manifest = Manifest.JSON.readTree(folder.child(MANIFEST).read());
            } catch (FileNotFoundException | NoSuchFileException | JacksonException e) {
                return Optional.empty();
            }
            Set<String> names = new HashSet<>(List.of(MANIFEST, ESTIMATES, Report.FILE));
            names.addAll(manifest.path("tables").findValuesAsText("name"));
            names.addAll(manifest.path("large_tables").findValuesAsText("name"));
            return manifest.path("format").asText().equals(FORMAT) ? Optional.of(names::contains) : Optional.empty();
        }

        @Override
        public boolean isWhole(Location folder) throws IOException {
            try {
                for (LargeTable table : readOnce(folder).large().values()) {
                    if (!((LargeTable.Stored) table).isIntact(folder.fs().getConf())) {
                        return false;
                    }
                }
                return true;
            } catch (Manifest.Damaged | FileNotFoundException | NoSuchFileException e) {
                return false;
            }
        }
    };

    private ModelFolder() {}

    /** Starts to replace a folder, after checking that it may be replaced. */
    public static Output open(Location folder, boolean overwrite, List<Location> inputs) throws IOException {
        return Output.open(folder, overwrite, inputs, KIND);
    }

    /** Writes the model and moves it into place. Returns it as it is there. */
    public static FittedModel publish(FittedModel model, Output output) throws IOException {
        Location folder = output.staging();
        ObjectNode manifest = Manifest.create(FORMAT, VERSION);
        manifest.putPOJO("provenance", model.provenance())
                .putPOJO("job", model.job())
                .putPOJO("design", model.recipe());
        ArrayNode tables = manifest.putArray("tables");
        for (Map.Entry<String, Table> table : model.tables().entrySet()) {
            Location file = folder.child(table.getKey() + PART);
            TableFile.write(file, table.getValue());
            tables.addObject().put("name", table.getKey()).put("crc32c", Manifest.checksum(file));
        }
        ArrayNode large = manifest.putArray("large_tables");
        for (Map.Entry<String, LargeTable> table : model.large().entrySet()) {
            large.addObject()
                    .put("name", table.getKey())
                    .put(
                            "bytes",
                            table.getValue()
                                    .storeAt(folder.child(table.getKey()))
                                    .bytes());
        }
        if (model.estimates() != null) {
            MatrixFile.write(folder.child(ESTIMATES + PART), EstimatesFile.encode(model.estimates()));
            manifest.put("estimates_crc32c", Manifest.checksum(folder.child(ESTIMATES + PART)));
        }
        if (Boolean.TRUE.equals(model.job().get("report"))) {
            Report.write(folder, Report.of(model));
        }
        Manifest.write(folder.child(MANIFEST), manifest);
        output.commit();
        return new FittedModel(
                model.job(),
                model.recipe(),
                model.estimates(),
                model.tables(),
                largeTables(manifest, output.target()),
                model.provenance());
    }

    public static FittedModel read(Location folder) throws IOException {
        String last = "";
        for (int failures = 0; ; ) {
            try {
                return readOnce(folder);
            } catch (Manifest.Damaged | FileNotFoundException | NoSuchFileException e) {
                Publication.recover(folder, KIND);
                String owner = Publication.owner(folder);
                failures = owner.equals(last) ? failures + 1 : 1;
                last = owner;
                if (failures < FAILURES) {
                    continue;
                }
                if (e instanceof Manifest.Damaged) {
                    throw new InvalidInputException(
                                    "The model at %s is damaged: %s. Restore it from a copy, or fit again.",
                                    folder, e.getMessage())
                            .because(e);
                } else {
                    throw new InvalidInputException(
                                    "There is no model at %s: it has no %s. Give the folder that a fit wrote as its out.",
                                    folder, MANIFEST)
                            .because(e);
                }
            }
        }
    }

    private static FittedModel readOnce(Location folder) throws IOException {
        JsonNode manifest = Manifest.read(folder.child(MANIFEST), FORMAT, VERSION);
        Map<String, Table> tables = new LinkedHashMap<>();
        for (JsonNode table : manifest.path("tables")) {
            String name = table.path("name").asText();
            tables.put(name, TableFile.read(Manifest.verify(folder, name + PART, table.path("crc32c"))));
        }
        JsonNode checksum = manifest.path("estimates_crc32c");
        Estimates estimates = checksum.isMissingNode()
                ? null
                : EstimatesFile.decode(MatrixFile.read(Manifest.verify(folder, ESTIMATES + PART, checksum)));
        if (!manifest.equals(Manifest.read(folder.child(MANIFEST), FORMAT, VERSION))) {
            throw new Manifest.Damaged("it keeps being replaced");
        }
        return new FittedModel(
                Manifest.JSON.convertValue(manifest.path("job"), new TypeReference<Map<String, Object>>() {}),
                Manifest.JSON.treeToValue(manifest.path("design"), Recipe.class),
                estimates,
                tables,
                largeTables(manifest, folder),
                Manifest.JSON.treeToValue(manifest.path("provenance"), Provenance.class));
    }

    private static Map<String, LargeTable> largeTables(JsonNode manifest, Location folder) {
        Map<String, LargeTable> large = new LinkedHashMap<>();
        for (JsonNode table : manifest.path("large_tables")) {
            String name = table.path("name").asText();
            large.put(
                    name,
                    new LargeTable.Stored(
                            folder.child(name).path().toString(),
                            table.path("bytes").asLong()));
        }
        return large;
    }
}
