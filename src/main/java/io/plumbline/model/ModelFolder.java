package io.plumbline.model;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.plumbline.design.Recipe;
import io.plumbline.error.InvalidInputException;
import io.plumbline.storage.Location;
import io.plumbline.storage.Manifest;
import io.plumbline.storage.MatrixFile;
import io.plumbline.storage.Output;
import io.plumbline.storage.TableFile;
import io.plumbline.table.Table;
import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.hadoop.fs.FileUtil;

/** Writes and reads a model's folder: {@code model.json}, a folder of Parquet for each table, and the estimates. */
public final class ModelFolder {
    static final String MANIFEST = "model.json";
    private static final String FORMAT = "plumbline-model";
    private static final int VERSION = 1;
    private static final String ESTIMATES = "_estimates";
    private static final String PART = "part-00000.parquet";

    private ModelFolder() {}

    /** Starts to replace a folder, after checking that it may be replaced. */
    public static Output open(Location folder, boolean overwrite, List<Location> inputs) throws IOException {
        return Output.open(folder, overwrite, inputs, "a Plumbline model", ModelFolder::contents);
    }

    /** Writes the model and moves it into place. Returns it as it is there. */
    public static FittedModel publish(FittedModel model, Output output) throws IOException {
        Location folder = output.staging();
        ObjectNode manifest = Manifest.create(FORMAT, VERSION);
        manifest.putPOJO("provenance", model.provenance()).putPOJO("job", model.job()).putPOJO("design", model.recipe());
        ArrayNode tables = manifest.putArray("tables");
        for (Map.Entry<String, Table> table : model.tables().entrySet()) {
            Location file = folder.child(table.getKey()).child(PART);
            TableFile.write(file, table.getValue());
            tables.addObject().put("name", table.getKey()).put("crc32c", Manifest.checksum(file));
        }
        ArrayNode large = manifest.putArray("large_tables");
        for (Map.Entry<String, LargeTable> table : model.large().entrySet()) {
            Location source = table.getValue().locate(folder.fs().getConf());
            Location target = folder.child(table.getKey());
            if (!source.path().equals(target.path())) {
                FileUtil.copy(
                        source.fs(),
                        source.path(),
                        target.fs(),
                        target.path(),
                        false,
                        folder.fs().getConf());
            }
            large.addObject()
                    .put("name", table.getKey())
                    .put("bytes", table.getValue().bytes());
        }
        Location estimates = folder.child(ESTIMATES).child(PART);
        MatrixFile.write(estimates, EstimatesFile.encode(model.estimates()));
        manifest.put("estimates_crc32c", Manifest.checksum(estimates));
        Manifest.write(folder.child(MANIFEST), manifest);
        output.commit();
        return model.movedTo(output.target());
    }

    public static FittedModel read(Location folder) throws IOException {
        if (!folder.child(MANIFEST).exists()) {
            throw new InvalidInputException(
                    "There is no model at %s: it has no %s. Give the folder that a fit wrote as its out.",
                    folder, MANIFEST);
        }
        try {
            JsonNode manifest = Manifest.read(folder.child(MANIFEST), FORMAT, VERSION);
            Map<String, Table> tables = new LinkedHashMap<>();
            for (JsonNode table : manifest.path("tables")) {
                String name = table.path("name").asText();
                tables.put(name, TableFile.read(verified(folder, name, table.path("crc32c"))));
            }
            Map<String, LargeTable> large = new LinkedHashMap<>();
            manifest.path("large_tables")
                    .forEach(table -> large.put(
                            table.path("name").asText(),
                            new LargeTable("", table.path("bytes").asLong())));
            return new FittedModel(
                            Manifest.JSON.convertValue(
                                    manifest.path("job"), new TypeReference<Map<String, Object>>() {}),
                            Manifest.JSON.treeToValue(manifest.path("design"), Recipe.class),
                            EstimatesFile.decode(
                                    MatrixFile.read(verified(folder, ESTIMATES, manifest.path("estimates_crc32c")))),
                            tables,
                            large,
                            Manifest.JSON.treeToValue(manifest.path("provenance"), Provenance.class))
                    .movedTo(folder);
        } catch (Manifest.Damaged e) {
            throw new InvalidInputException(
                            "The model at %s is damaged: %s. Restore it from a copy, or fit again.",
                            folder, e.getMessage())
                    .because(e);
        }
    }

    private static Location verified(Location folder, String name, JsonNode checksum) throws IOException {
        Location file = folder.child(name).child(PART);
        if (!file.exists()) {
            throw new Manifest.Damaged(name + "/" + PART + " is missing");
        }
        if (!Manifest.checksum(file).equals(checksum.asText())) {
            throw new Manifest.Damaged(name + "/" + PART + " was changed after it was written");
        }
        return file;
    }

    /** The names that belong to the model in a folder, which may be damaged; empty if it holds no model. */
    private static Optional<Predicate<String>> contents(Location folder) throws IOException {
        Location file = folder.child(MANIFEST);
        if (!file.exists()) {
            return Optional.empty();
        }
        JsonNode manifest;
        try {
            manifest = Manifest.JSON.readTree(file.read());
        } catch (com.fasterxml.jackson.core.JacksonException e) {
            return Optional.empty();
        }
        Set<String> names = new HashSet<>(List.of(MANIFEST, ESTIMATES));
        names.addAll(manifest.path("tables").findValuesAsText("name"));
        names.addAll(manifest.path("large_tables").findValuesAsText("name"));
        return manifest.path("format").asText().equals(FORMAT) ? Optional.of(names::contains) : Optional.empty();
    }
}
