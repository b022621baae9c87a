package io.plumbline.internal.output;

import static java.util.stream.Collectors.joining;

import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Digest;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.common.Secrets;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;

/**
 * A part of the input whose sketch is stored: a partition, or a file outside any.
 *
 * @param fingerprint of its files' names, sizes and times of change, and in a table of their deletes
 */
public record Unit(String name, String fingerprint, List<DataFile> files) {
    /** A folder that the job's paths name themselves is no unit, even if a base path makes a partition of it. */
    public static List<Unit> of(List<DataFile> files, List<Location> roots) {
        Set<Path> named = roots.stream().map(Location::path).collect(Collectors.toSet());
        Map<String, List<DataFile>> byName = files.stream()
                .collect(Collectors.groupingBy(file -> name(file, named), TreeMap::new, Collectors.toList()));
        return byName.entrySet().stream()
                .map(unit -> new Unit(Secrets.redact(unit.getKey()), fingerprint(unit.getValue()), unit.getValue()))
                .toList();
    }

    /** A table may keep a partition's files anywhere. */
    private static String name(DataFile file, Set<Path> roots) {
        if (file.entry() != null && !file.partition().isEmpty()) {
            return Secrets.redact(file.partition().entrySet().stream()
                    .map(value -> value.getKey() + "=" + value.getValue())
                    .collect(joining("/")));
        }
        return isInPartition(file, roots) ? file.path().substring(0, file.path().lastIndexOf('/')) : file.path();
    }

    private static boolean isInPartition(DataFile file, Set<Path> roots) {
        Path path = new Path(file.path());
        if (file.partition().isEmpty() || roots.contains(path)) {
            return false;
        }
        for (Path folder = path.getParent(); folder != null && !roots.contains(folder); folder = folder.getParent()) {
            if (folder.getName().contains("=")) {
                return true;
            }
        }
        return false;
    }

    private static String fingerprint(List<DataFile> files) {
        String listing = files.stream()
                .map(file -> (file.entry() == null
                                ? file.path().substring(file.path().lastIndexOf('/'))
                                : DataFile.identity(file.path()) + " " + file.partition() + " " + file.entry())
                        + " " + file.length() + " " + file.modified())
                .collect(joining("\n"));
        return Digest.of(listing);
    }
}
