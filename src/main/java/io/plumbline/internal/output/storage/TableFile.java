package io.plumbline.internal.output.storage;

import io.plumbline.internal.common.Location;
import io.plumbline.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.jspecify.annotations.Nullable;

/** A result table as a Parquet file. */
public final class TableFile {
    private TableFile() {}

    public static void write(Location file, Table table) throws IOException {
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

    private static Type type(Table.Column column) {
        return switch (column.type()) {
            case TEXT ->
                Types.optional(PrimitiveTypeName.BINARY)
                        .as(LogicalTypeAnnotation.stringType())
                        .named(column.name());
            case INTEGER -> Types.optional(PrimitiveTypeName.INT64).named(column.name());
            case NUMBER -> Types.optional(PrimitiveTypeName.DOUBLE).named(column.name());
            case BOOLEAN -> Types.optional(PrimitiveTypeName.BOOLEAN).named(column.name());
        };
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
