package io.plumbline.internal.data;

import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.engine.spark.Folders;
import io.plumbline.internal.engine.spark.TablePlan;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A table that can say which files its rows come from, and read some of them alone. */
interface TableFiles {
    Dataset<Row> whole();

    /** Called at most once, and before any {@link #subset}. */
    List<DataFile> list();

    Dataset<Row> subset(List<DataFile> files);

    /** For each column in order, text that changes whenever the same files would give it other values. */
    Map<String, String> identities();

    /** What every pass reads, as {@code model.json} records it; empty if the table has no versions. */
    Map<String, String> snapshot();

    /**
     * A file of an index.
     *
     * @param deletes what takes rows out of it
     */
    static DataFile file(TablePlan.File file, String deletes) {
        Map<String, String> partition = new LinkedHashMap<>();
        file.values().forEach((name, constant) -> partition.put(name, text(constant)));
        // The text of a partition does not tell null from an empty string.
        List<Boolean> nulls = file.values().values().stream()
                .map(constant -> constant.value() == null)
                .toList();
        return new DataFile(
                file.status().getPath().toString(),
                file.status().getLen(),
                file.status().getModificationTime(),
                partition,
                nulls + deletes);
    }

    /** A partition's value as a window can put it in order. */
    static String text(Folders.Constant constant) {
        Object value = constant.value();
        if (value == null) {
            return "";
        }
        return switch (constant.type().typeName()) {
            case "date" -> LocalDate.ofEpochDay((Integer) value).toString();
            case "timestamp", "timestamp_ntz" ->
                Instant.EPOCH.plus((Long) value, ChronoUnit.MICROS).toString();
            default ->
                value instanceof byte[] bytes ? UUID.nameUUIDFromBytes(bytes).toString() : value.toString();
        };
    }
}
