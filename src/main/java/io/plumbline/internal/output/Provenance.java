package io.plumbline.internal.output;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.common.Secrets;
import io.plumbline.internal.common.Version;
import io.plumbline.internal.data.text.ColumnFormat;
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
 */
public record Provenance(
        String input,
        List<ColumnFormat> formats,
        List<String> paths,
        Map<String, String> versions,
        String started,
        double seconds)
        implements Serializable {
    private static final int MAX_PATHS = 1000;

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
                (double) Duration.between(started, Instant.now()).toMillis() / 1000);
    }
}
