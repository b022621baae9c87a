package io.plumbline.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.plumbline.error.Secrets;
import io.plumbline.storage.DataFile;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * A part of the input whose sketch is stored: a partition's folder, or a file outside any.
 *
 * @param fingerprint of its files' names, sizes and times of change
 */
public record Unit(String name, String fingerprint, List<DataFile> files) {
    public static List<Unit> of(List<DataFile> files) {
        Map<String, List<DataFile>> byName = files.stream()
                .collect(Collectors.groupingBy(
                        file -> file.partition().isEmpty()
                                ? file.path()
                                : file.path().substring(0, file.path().lastIndexOf('/')),
                        TreeMap::new,
                        Collectors.toList()));
        return byName.entrySet().stream()
                .map(unit -> new Unit(Secrets.redact(unit.getKey()), fingerprint(unit.getValue()), unit.getValue()))
                .toList();
    }

    private static String fingerprint(List<DataFile> files) {
        String listing = files.stream()
                .map(file -> file.path().substring(file.path().lastIndexOf('/')) + " " + file.length() + " "
                        + file.modified())
                .collect(joining("\n"));
        return UUID.nameUUIDFromBytes(listing.getBytes(UTF_8)).toString();
    }
}
