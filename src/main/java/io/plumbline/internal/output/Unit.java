package io.plumbline.internal.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.common.Secrets;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;

/**
 * A part of the input whose sketch is stored: a partition's folder, or a file outside any.
 *
 * @param fingerprint of its files' names, sizes and times of change
 */
public record Unit(String name, String fingerprint, List<DataFile> files) {
    /** A folder that the job's paths name themselves is no unit, even if a base path makes a partition of it. */
    public static List<Unit> of(List<DataFile> files, List<Location> roots) {
        Set<Path> named = roots.stream().map(Location::path).collect(Collectors.toSet());
        Map<String, List<DataFile>> byName = files.stream()
                .collect(Collectors.groupingBy(
                        file -> !isInPartition(file, named)
                                ? file.path()
                                : file.path().substring(0, file.path().lastIndexOf('/')),
                        TreeMap::new,
                        Collectors.toList()));
        return byName.entrySet().stream()
                .map(unit -> new Unit(Secrets.redact(unit.getKey()), fingerprint(unit.getValue()), unit.getValue()))
                .toList();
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
                .map(file -> file.path().substring(file.path().lastIndexOf('/')) + " " + file.length() + " "
                        + file.modified())
                .collect(joining("\n"));
        return UUID.nameUUIDFromBytes(listing.getBytes(UTF_8)).toString();
    }
}
