package io.plumbline.internal.engine.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/** The values of a group's columns as one text, each after its length and a colon; null if any is missing. */
public final class GroupKey {
    private GroupKey() {}

    public static Column of(Dataset<Row> data, List<String> columns) {
        return functions.concat(columns.stream()
                .map(name -> Schemas.label(data, name))
                .flatMap(label ->
                        Stream.of(functions.length(label).cast(DataTypes.StringType), functions.lit(":"), label))
                .toArray(Column[]::new));
    }

    /** The labels in a key. */
    public static List<String> parts(String key) {
        List<String> parts = new ArrayList<>();
        for (int from = 0; from < key.length(); ) {
            int start = key.indexOf(':', from) + 1;
            from = key.offsetByCodePoints(start, Integer.parseInt(key.substring(from, start - 1)));
            parts.add(key.substring(start, from));
        }
        return parts;
    }

    /** A column of labels, back in its own type. */
    public static Column restore(Column label, DataType type) {
        return type.equals(DataTypes.TimestampType)
                ? functions.timestamp_micros(label.cast(DataTypes.LongType))
                : label.cast(type);
    }
}
