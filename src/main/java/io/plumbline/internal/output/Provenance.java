package io.plumbline.internal.output;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.common.Secrets;
import io.plumbline.internal.common.Version;
import io.plumbline.internal.data.text.ColumnFormat;
import io.plumbline.internal.output.storage.Manifest;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Where a model came from. Its components are part of the model format.
 *
 * @param input what was read, and how, in a line
 * @param formats how each column of text was read
 * @param paths the first of the files and folders that were named
 * @param started in ISO 8601, UTC
 * @param snapshot the version of a table that was read, or null. It is stored beside the rest, where release 0.1.0
 *     allows a field that it does not know
 */
public record Provenance(
        String input,
        List<ColumnFormat> formats,
        List<String> paths,
        Map<String, String> versions,
        String started,
        double seconds,
        @Nullable Map<String, String> snapshot)
        implements Serializable {
    private static final int MAX_PATHS = 1000;
    private static final String FIELD = "provenance";
    private static final String SNAPSHOT = "snapshot";

    /**
     * Of a fit that ends now.
     *
     * @param spark its version; null if it never started
     */
    public static Provenance of(
            String input,
            List<ColumnFormat> formats,
            List<Location> roots,
            @Nullable String spark,
            Instant started,
            Predicate<String> used) {
        Map<String, String> versions = new TreeMap<>(
                Map.of("plumbline", Version.current(), "java", Runtime.version().toString()));
        if (spark != null) {
            versions.put("spark", spark);
        }
        return new Provenance(
                input,
                formats.stream().filter(format -> used.test(format.name())).toList(),
                roots.stream()
                        .limit(MAX_PATHS)
                        .map(root -> Secrets.redact(root.toString()))
                        .toList(),
                versions,
                started.toString(),
                (double) Duration.between(started, Instant.now()).toMillis() / 1000,
                null);
    }

    /** The same, of a table's version, if that is not empty. */
    public Provenance at(Map<String, String> version) {
        return new Provenance(
                input, formats, paths, versions, started, seconds, version.isEmpty() ? null : new TreeMap<>(version));
    }

    /** Adds it to a model's manifest. */
    void writeTo(ObjectNode manifest) {
        ObjectNode own = Manifest.JSON.valueToTree(this);
        JsonNode version = own.remove(SNAPSHOT);
        manifest.set(FIELD, own);
        if (snapshot != null) {
            manifest.set(SNAPSHOT, version);
        }
    }

    static Provenance readFrom(JsonNode manifest) throws IOException {
        ObjectNode own = manifest.path(FIELD).deepCopy();
        return Manifest.JSON.treeToValue(own.set(SNAPSHOT, manifest.get(SNAPSHOT)), Provenance.class);
    }
}
