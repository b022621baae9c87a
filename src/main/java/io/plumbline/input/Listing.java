package io.plumbline.input;

import io.plumbline.error.InvalidInputException;
import io.plumbline.storage.DataFile;
import io.plumbline.storage.Location;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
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
                FileStatus[] matches = location.exists()
                        ? new FileStatus[] {location.fs().getFileStatus(location.path())}
                        : location.fs().globStatus(location.path(), DataFile::isData);
                if (matches == null || matches.length == 0) {
                    throw new InvalidInputException(
                            "There is no data at '%s' (looked for %s). Check the path.", text, location);
                }
                Arrays.stream(matches)
                        .map(FileStatus::getPath)
                        .sorted()
                        .forEach(path -> roots.put(path, new Location(location.fs(), path)));
            } catch (IOException e) {
                throw new InvalidInputException("Cannot list '%s': %s", text, e.getMessage()).because(e);
            }
        }
        return List.copyOf(roots.values());
    }

    /** Every data file under some roots, once. */
    public static List<DataFile> files(List<Location> roots) throws IOException {
        Map<String, DataFile> files = new LinkedHashMap<>();
        for (Location root : roots) {
            DataFile.under(root).forEach(file -> files.putIfAbsent(file.path(), file));
        }
        return List.copyOf(files.values());
    }

    /** The path as Spark's readers, which expand globs, take it literally. */
    public static String literal(Path path) {
        return path.toString().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
    }
}
