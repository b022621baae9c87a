package io.plumbline.internal.engine.spark;

import io.plumbline.internal.engine.Frame;
import io.plumbline.table.Table;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * The dataset's own rows behind a frame.
 *
 * @param rows whose first columns are those of the schema
 */
record SourceRows(StructType schema, List<InternalRow> rows) implements Frame.Source {
    /** The next frame of some rows, with those rows as its source. */
    static Frame read(FrameReader reader, Iterator<InternalRow> rows, StructType schema) {
        List<InternalRow> kept = new ArrayList<>();
        Frame frame = reader.read(rows, row -> kept.add(row.copy()));
        frame.setSource(new SourceRows(schema, kept));
        return frame;
    }

    /** The dataset's columns, and then the results. Not through DataTypes, which refuses a join's repeated names. */
    static StructType extended(StructType input, List<Table.Column> results) {
        return new StructType(Stream.of(input, Cells.schema(results))
                .flatMap(part -> Stream.of(part.fields()))
                .toArray(StructField[]::new));
    }

    /** A row of a frame's source, and then its results. */
    static InternalRow extended(Frame frame, int row, List<Object> results) {
        SourceRows source = (SourceRows) frame.source();
        StructField[] fields = source.schema.fields();
        @Nullable Object[] cells = new Object[fields.length + results.size()];
        for (int j = 0; j < fields.length; j++) {
            cells[j] = source.rows.get(row).get(j, fields[j].dataType());
        }
        for (int j = 0; j < results.size(); j++) {
            Object value = results.get(j);
            cells[fields.length + j] = value instanceof String text
                    ? UTF8String.fromString(text)
                    : ((Double) value).isNaN() ? null : value;
        }
        return new GenericInternalRow(cells);
    }

    @Override
    public List<@Nullable Object> cells(int row) {
        return Cells.of(rows.get(row), schema);
    }
}
