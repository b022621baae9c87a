package io.plumbline.internal.data;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.data.text.JsonRecords;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Locale;

/** Tells a file's format from its first bytes and its name. */
final class Formats {
    private Formats() {}

    /** Workbooks and unknown binary files go with text, whose reader tells them apart. */
    static String detect(Location file) throws IOException {
        String name = file.path().getName().toLowerCase(Locale.ROOT);
        if (name.matches(".*\\.(csv|tsv)(\\.\\w+)?")) {
            return "csv";
        } else if (name.endsWith(".parquet")) {
            return "parquet";
        }
        String start;
        try (InputStream in = file.fs().open(file.path())) {
            start = new String(in.readNBytes(64), StandardCharsets.ISO_8859_1);
        }
        if (start.startsWith("PAR1")) {
            return "parquet";
        } else if (name.endsWith(".orc") || start.matches("(?s)ORC[^\\w,; ].*")) {
            return "orc";
        } else if (name.endsWith(".avro")) {
            return "avro";
        }
        return name.matches(".*\\.(json|jsonl|ndjson)(\\.\\w+)?") || JsonRecords.startsLikeJson(file) ? "json" : "csv";
    }
}
