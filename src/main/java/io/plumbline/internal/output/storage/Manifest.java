package io.plumbline.internal.output.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Location;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Set;
import java.util.TreeSet;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;

/** The JSON file that says what a stored folder is, in which version of its format, and what else is in it. */
public final class Manifest {
    public static final ObjectMapper JSON = new ObjectMapper();

    private static final String CHECKSUM = "checksum";

    /** What is in a folder is not what was written there. */
    public static final class Damaged extends IOException {
        private static final long serialVersionUID = 1L;

        public Damaged(String problem) {
            super(problem);
        }
    }

    private Manifest() {}

    public static ObjectNode create(String format, int version) {
        return JSON.createObjectNode().put("format", format).put("format_version", version);
    }

    public static void write(Location file, ObjectNode manifest) throws IOException {
        // Through text, so that numbers have the types that reading gives them.
        ObjectNode stored = (ObjectNode) JSON.readTree(JSON.writeValueAsBytes(manifest));
        stored.put(CHECKSUM, checksum(stored));
        file.write(JSON.writerWithDefaultPrettyPrinter().writeValueAsBytes(stored));
    }

    /** Reads a manifest of the given format, in any version up to the newest known. */
    public static JsonNode read(Location file, String format, int newest) throws IOException {
        JsonNode manifest;
        try {
            manifest = JSON.readTree(file.read());
        } catch (JacksonException e) {
            throw new Damaged(file.path().getName() + " is not valid JSON");
        }
        int version = manifest.path("format_version").asInt();
        if (!manifest.path("format").asText().equals(format) || version < 1) {
            throw new Damaged(file.path().getName() + " does not state its format and version");
        }
        if (version > newest) {
            throw new InvalidInputException(
                    "%s has format version %d, which is newer than the %d that this release reads. Upgrade Plumbline.",
                    file, version, newest);
        }
        if (!manifest.path(CHECKSUM).asText().equals(checksum(((ObjectNode) manifest.deepCopy()).without(CHECKSUM)))) {
            throw new Damaged(file.path().getName() + " was changed after it was written");
        }
        return manifest;
    }

    public static String checksum(Location file) throws IOException {
        try (InputStream in = file.fs().open(file.path())) {
            return checksum(in);
        }
    }

    static String checksum(InputStream in) throws IOException {
        CRC32C crc = new CRC32C();
        new CheckedInputStream(in, crc).transferTo(OutputStream.nullOutputStream());
        return Long.toHexString(crc.getValue());
    }

    /** Of the values, not of the text: reformatting the file, or sorting its keys, does no harm. */
    private static String checksum(JsonNode node) {
        StringBuilder content = new StringBuilder();
        if (node.isObject()) {
            Set<String> keys = new TreeSet<>();
            node.fieldNames().forEachRemaining(keys::add);
            keys.forEach(key -> content.append(key)
                    .append(':')
                    .append(checksum(node.get(key)))
                    .append(','));
        } else if (node.isArray()) {
            node.forEach(element -> content.append(checksum(element)).append(','));
        } else {
            content.append(node.isNumber() ? Double.toHexString(node.asDouble() + 0.0) : node.asText());
        }
        CRC32C crc = new CRC32C();
        crc.update(content.toString().getBytes(UTF_8));
        return Long.toHexString(crc.getValue());
    }
}
