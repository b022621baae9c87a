package io.plumbline.internal.data;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.common.S3Failures;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;

/** Finds what a job's paths and globs name, on any Hadoop file system. */
public final class Listing {
    private Listing() {}

    /** The files and folders that the paths name. A path that exists as it is spelled is not taken for a glob. */
    public static List<Location> resolve(Configuration hadoop, List<String> paths) {
        Map<Path, Location> roots = new LinkedHashMap<>();
        for (String text : paths) {
            Location location = Location.of(hadoop, text);
            try {
                List<Path> matches = location.exists()
                        ? List.of(location.fs().getFileStatus(location.path()).getPath())
                        : Globs.expand(location);
                if (matches.isEmpty()) {
                    throw new InvalidInputException(
                            "There is no data at '%s' (looked for %s). Check the path.", text, location);
                }
                matches.stream().sorted().forEach(path -> roots.put(path, new Location(location.fs(), path)));
            } catch (IOException e) {
                throw S3Failures.explain(e)
                        .orElseGet(() ->
                                new InvalidInputException("Cannot list '%s': %s", text, e.getMessage()).because(e));
            }
        }
        return List.copyOf(roots.values());
    }

    /** The path as Spark's readers, which expand globs, take it literally. */
    public static String literal(Path path) {
        return path.toString().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
    }
}
