package io.plumbline.input;

import io.plumbline.error.InvalidInputException;
import io.plumbline.storage.DataFile;
import io.plumbline.storage.Location;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;

/** Tells a file's format from its first bytes and its name. */
final class Formats {
    private Formats() {}

    static String detect(List<Location> roots) throws IOException {
        for (Location root : roots) {
            // Read as plain Parquet, such a table would include rows that were deleted.
            if (root.isFolder() && root.child("_delta_log").exists()) {
                return "delta";
            }
            Optional<FileStatus> file = firstFile(root.fs(), root.fs().getFileStatus(root.path()));
            if (file.isPresent()) {
                try (InputStream in = root.fs().open(file.get().getPath())) {
                    return of(
                            file.get().getPath().getName(), new String(in.readNBytes(64), StandardCharsets.ISO_8859_1));
                }
            }
        }
        throw empty(roots);
    }

    static InvalidInputException empty(List<Location> roots) {
        return new InvalidInputException(
                "There are no rows at %s: it is empty, or its files are hidden by a leading . or _ in their names.",
                roots.isEmpty() ? "data.path" : roots.get(0));
    }

    private static Optional<FileStatus> firstFile(FileSystem fs, FileStatus status) throws IOException {
        if (!status.isDirectory()) {
            return status.getLen() > 0 ? Optional.of(status) : Optional.empty();
        }
        FileStatus[] children = fs.listStatus(status.getPath(), DataFile::isData);
        Arrays.sort(children);
        for (FileStatus child : children) {
            Optional<FileStatus> file = firstFile(fs, child);
            if (file.isPresent()) {
                return file;
            }
        }
        return Optional.empty();
    }

    /** Workbooks go with text, whose reader tells them apart. */
    private static String of(String fileName, String start) {
        String name = fileName.toLowerCase(Locale.ROOT);
        if (name.matches(".*\\.(csv|tsv)(\\.\\w+)?")) {
            return "csv";
        } else if (name.endsWith(".parquet") || start.startsWith("PAR1")) {
            return "parquet";
        } else if (name.endsWith(".orc") || start.matches("(?s)ORC[^\\w,; ].*")) {
            return "orc";
        } else if (name.endsWith(".avro")) {
            return "avro";
        }
        return name.matches(".*\\.(json|jsonl|ndjson)(\\.\\w+)?")
                        || start.stripLeading().startsWith("{")
                ? "json"
                : "csv";
    }
}
