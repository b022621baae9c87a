package io.plumbline.input;

import io.plumbline.error.InvalidInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** Tells a file's format from its first bytes and its name. */
final class Formats {
    private Formats() {}

    static String detect(SparkSession spark, List<Path> roots) {
        try {
            for (Path root : roots) {
                FileSystem fs = root.getFileSystem(spark.sessionState().newHadoopConf());
                // Read as plain Parquet, such a table would include rows that were deleted.
                if (fs.getFileStatus(root).isDirectory() && fs.exists(new Path(root, "_delta_log"))) {
                    return "delta";
                }
                Optional<FileStatus> file = Listing.firstFile(fs, root);
                if (file.isPresent()) {
                    try (InputStream in = fs.open(file.get().getPath())) {
                        return of(
                                file.get().getPath().getName(),
                                new String(in.readNBytes(64), StandardCharsets.ISO_8859_1));
                    }
                }
            }
        } catch (IOException e) {
            throw new InvalidInputException("Cannot read the data: %s", e.getMessage()).because(e);
        }
        throw new InvalidInputException(
                "There are no rows at %s: every file is empty, or hidden by a leading . or _ in its name.",
                roots.get(0));
    }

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
