package io.plumbline.internal.output.storage;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.data.LocalParquet;
import io.plumbline.internal.engine.LocalSource;
import io.plumbline.internal.engine.LocalTable;
import io.plumbline.internal.engine.ValueType;
import io.plumbline.table.Table;
import java.io.IOException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.jspecify.annotations.Nullable;

/** A result table as a Parquet file. */
public final class TableFile {
    private TableFile() {}

    public static void write(Location file, Table table) throws IOException {
        write(file, LocalTable.of(table));
    }

    /** A folder of Parquet, as Spark would write it. */
    public static void writeFolder(Location folder, LocalTable table) throws IOException {
        // A name of its own, by which it is told from the files that it replaces.
        write(folder.child("part-00000-" + UUID.randomUUID() + ".parquet"), table);
        folder.child("_SUCCESS").write(new byte[0]);
    }

    private static void write(Location file, LocalTable table) throws IOException {
        MessageType schema = new MessageType(
                "table", table.columns().stream().map(TableFile::type).toList());
        ParquetFile.write(
                file,
                schema,
                table.rows().stream().map(row -> record(schema, row)).iterator());
    }

    public static Table read(CheckedFile file) throws IOException {
        List<List<@Nullable Object>> rows = new ArrayList<>();
        MessageType schema = ParquetFile.read(file, record -> rows.add(row(record)));
        return new Table(
                schema.getFields().stream()
                        .map(field -> new Table.Column(field.getName(), type(field)))
                        .toList(),
                rows);
    }

    private static Type type(LocalSource.Column column) {
        Types.PrimitiveBuilder<PrimitiveType> type =
                switch (column.type()) {
                    case BOOLEAN -> Types.optional(PrimitiveTypeName.BOOLEAN);
                    case INTEGER -> Types.optional(PrimitiveTypeName.INT32);
                    case LONG -> Types.optional(PrimitiveTypeName.INT64);
                    case FLOAT -> Types.optional(PrimitiveTypeName.FLOAT);
                    case DOUBLE -> Types.optional(PrimitiveTypeName.DOUBLE);
                    case STRING -> Types.optional(PrimitiveTypeName.BINARY).as(LogicalTypeAnnotation.stringType());
                    case DATE -> Types.optional(PrimitiveTypeName.INT32).as(LogicalTypeAnnotation.dateType());
                    // Spark's default, so that other programs see one type from both engines.
                    case TIMESTAMP -> Types.optional(PrimitiveTypeName.INT96);
                    case TIMESTAMP_NTZ ->
                        Types.optional(PrimitiveTypeName.INT64)
                                .as(LogicalTypeAnnotation.timestampType(false, LogicalTypeAnnotation.TimeUnit.MICROS));
                };
        return type.named(column.name());
    }

    private static Table.Type type(Type field) {
        return switch (field.asPrimitiveType().getPrimitiveTypeName()) {
            case INT64 -> Table.Type.INTEGER;
            case DOUBLE -> Table.Type.NUMBER;
            case BOOLEAN -> Table.Type.BOOLEAN;
            default -> Table.Type.TEXT;
        };
    }

    private static Group record(MessageType schema, List<@Nullable Object> row) {
        Group record = new SimpleGroup(schema);
        for (int j = 0; j < row.size(); j++) {
            Object cell = row.get(j);
            if (cell instanceof Double number) {
                record.add(j, number.doubleValue());
            } else if (cell instanceof Long integer) {
                record.add(j, integer.longValue());
            } else if (cell instanceof Boolean flag) {
                record.add(j, flag.booleanValue());
            } else if (cell instanceof Integer integer) {
                record.add(j, integer.intValue());
            } else if (cell instanceof Float number) {
                record.add(j, number.floatValue());
            } else if (cell instanceof LocalDate date) {
                record.add(j, (int) date.toEpochDay());
            } else if (cell instanceof LocalDateTime) {
                record.add(j, ValueType.micros(cell));
            } else if (cell instanceof Instant) {
                record.add(j, LocalParquet.int96(ValueType.micros(cell)));
            } else if (cell != null) {
                record.add(j, cell.toString());
            }
        }
        return record;
    }

    private static List<@Nullable Object> row(Group record) {
        List<@Nullable Object> row = new ArrayList<>();
        for (int j = 0; j < record.getType().getFieldCount(); j++) {
            row.add(record.getFieldRepetitionCount(j) == 0 ? null : cell(record, j));
        }
        return row;
    }

    private static Object cell(Group record, int j) {
        return switch (type(record.getType().getType(j))) {
            case TEXT -> record.getString(j, 0);
            case INTEGER -> record.getLong(j, 0);
            case NUMBER -> record.getDouble(j, 0);
            case BOOLEAN -> record.getBoolean(j, 0);
        };
    }
}
