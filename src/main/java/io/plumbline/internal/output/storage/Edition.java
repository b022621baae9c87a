package io.plumbline.internal.output.storage;

import com.fasterxml.jackson.core.type.TypeReference;
import io.plumbline.internal.common.Location;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * A complete staging folder, with the list of its files that is kept in it.
 *
 * @param checksums by the path of each file inside the folder; empty text for a file with a name of its own
 */
record Edition(Location folder, SortedMap<String, String> checksums) {
    private static final String LIST = ".files.json";

    static void seal(Location folder, Predicate<String> uniquelyNamed) throws IOException {
        Map<String, String> checksums = new TreeMap<>();
        for (String name : folder.files().keySet()) {
            checksums.put(name, uniquelyNamed.test(name) ? "" : Manifest.checksum(folder.child(name)));
        }
        folder.child(LIST).write(Manifest.JSON.writeValueAsBytes(checksums));
    }

    static Edition read(Location folder) throws IOException {
        return new Edition(
                folder,
                Manifest.JSON.readValue(folder.child(LIST).read(), new TypeReference<SortedMap<String, String>>() {}));
    }

    boolean has(String name) {
        return checksums.containsKey(name);
    }

    /** Whether no other edition has a file of this name, so that it is known by its name alone. */
    boolean isUnique(String name) {
        return "".equals(checksums.get(name));
    }

    /** Whether a file has the content that this edition has under a name. */
    boolean matches(String name, Location file) throws IOException {
        try {
            return isUnique(name) || Manifest.checksum(file).equals(checksums.get(name));
        } catch (FileNotFoundException e) {
            return false;
        }
    }
}
