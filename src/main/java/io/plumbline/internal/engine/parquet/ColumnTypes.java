package io.plumbline.internal.engine.parquet;

import java.util.Optional;
import java.util.function.Function;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/**
 * The pairs of a stored type and a type of Spark's whose meaning is certain.
 *
 * @param plainDates whether Spark would take the file's dates and timestamps as they are, and not rebase them
 * @param plainInt96 the same for INT96 timestamps, which it may also move to another zone
 */
public record ColumnTypes(boolean plainDates, boolean plainInt96) {
    /** Empty for a column that is left to Spark. */
    Optional<PagedColumn> open(ColumnDescriptor column, DataType type) {
        LogicalTypeAnnotation logical = column.getPrimitiveType().getLogicalTypeAnnotation();
        String stored = column.getPrimitiveType().getPrimitiveTypeName() + (logical == null ? "" : " " + logical);
        Function<DoubleColumn.Stored, PagedColumn> doubles = kind -> new DoubleColumn(column, type, kind);
        Function<LongColumn.Stored, PagedColumn> longs = kind -> new LongColumn(column, type, kind);
        // A time in UTC or on a wall clock is the same count, whichever of the two Spark takes it for.
        return Optional.ofNullable(
                switch (stored.replaceFirst("(TIMESTAMP\\(\\w+),\\w+", "$1") + " as " + type.typeName()) {
                    case "DOUBLE as double" -> doubles.apply(DoubleColumn.Stored.DOUBLE);
                    case "FLOAT as float" -> doubles.apply(DoubleColumn.Stored.FLOAT);
                    case "BOOLEAN as boolean" -> doubles.apply(DoubleColumn.Stored.BOOLEAN);
                    case "INT32 as integer",
                            "INT32 INTEGER(32,true) as integer",
                            "INT32 INTEGER(16,false) as integer" -> doubles.apply(DoubleColumn.Stored.INT);
                    case "INT32 INTEGER(32,false) as long" -> doubles.apply(DoubleColumn.Stored.UNSIGNED_INT);
                    case "INT32 INTEGER(16,true) as short", "INT32 INTEGER(8,false) as short" ->
                        doubles.apply(DoubleColumn.Stored.SHORT);
                    case "INT32 INTEGER(8,true) as byte" -> doubles.apply(DoubleColumn.Stored.BYTE);
                    case "INT32 DATE as date" -> plainDates ? doubles.apply(DoubleColumn.Stored.INT) : null;
                    case "INT64 as long",
                            "INT64 INTEGER(64,true) as long",
                            "INT64 TIMESTAMP(NANOS) as long",
                            "INT64 TIMESTAMP(MICROS) as timestamp_ntz" -> longs.apply(LongColumn.Stored.LONG);
                    case "INT64 TIMESTAMP(MILLIS) as timestamp_ntz" -> longs.apply(LongColumn.Stored.MILLISECONDS);
                    case "INT64 TIMESTAMP(MICROS) as timestamp" ->
                        plainDates ? longs.apply(LongColumn.Stored.LONG) : null;
                    case "INT64 TIMESTAMP(MILLIS) as timestamp" ->
                        plainDates ? longs.apply(LongColumn.Stored.MILLISECONDS) : null;
                    case "INT96 as timestamp" -> plainInt96 ? longs.apply(LongColumn.Stored.INT96) : null;
                    case "BINARY STRING as string", "BINARY ENUM as string", "BINARY as string" ->
                        type.equals(DataTypes.StringType) ? new TextColumn(column) : null;
                    default -> null;
                });
    }
}
