package io.plumbline.internal.engine.spark;

import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Frame;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Results that are computed from each row by an expression on the caller's own plan. So nothing runs until an action
 * does, streams work, and Spark still prunes columns and pushes filters down.
 *
 * @param fields what the source reads
 * @param responses with several, each row appears once for each, and the first result column names it
 * @param counts whether the source counts rows, and so must see each exactly once
 */
public record Scoring(List<Field> fields, List<String> responses, Source source, boolean counts) {
    /** Computes, from a frame of one row, each response's numbers. NaN means null, and the arrays may be reused. */
    public interface Source extends Serializable {
        Function<Frame, double[][]> open();
    }

    /**
     * The extended rows.
     *
     * @param data the input's columns, and after them any that only the source needs
     * @param columns for each field, the name of its column in the data
     */
    public Dataset<Row> apply(Dataset<Row> data, List<String> columns, int inputWidth, List<Table.Column> results) {
        List<Column> readings = IntStream.range(0, fields.size())
                .mapToObj(j -> Schemas.reading(
                                data.schema().apply(columns.get(j)), Schemas.column(columns.get(j)), fields.get(j))
                        .as("_" + j))
                .toList();
        Dataset<Row> packed = Columns.append(
                data, List.of(functions.struct(readings.toArray(Column[]::new)).as(Columns.scratchName())));
        Attribute values = Columns.attributes(packed).get(data.schema().size());
        StructField[] added = Cells.schema(results).fields();
        // The optimizer may copy an expression into a filter, move it or drop it. A generator runs once for each row.
        boolean generated = counts || responses.size() > 1 || !ScoreExpression.STAYS_IN_PLACE;
        Column score = Columns.of(new ScoreExpression(
                values,
                new ScoreExpression.Task(
                        slots((StructType) values.dataType()),
                        responses,
                        source,
                        DataTypes.createStructType(added),
                        generated)));
        String result = Columns.scratchName();
        Dataset<Row> scored =
                Columns.append(packed, List.of((generated ? functions.explode(score) : score).as(result)));
        return scored.select(Stream.concat(
                        Columns.attributes(scored).stream().limit(inputWidth).map(Columns::of),
                        Arrays.stream(added)
                                .map(field -> functions
                                        .col(result)
                                        .getField(field.name())
                                        .as(field.name())))
                .toArray(Column[]::new));
    }

    private List<FrameReader.Slot> slots(StructType values) {
        List<FrameReader.Slot> slots = new ArrayList<>();
        for (Field field : fields) {
            int j = slots.size();
            slots.add(new FrameReader.Slot(
                    field, FrameReader.Storage.of(values.fields()[j].dataType(), field.kind()), j));
        }
        return slots;
    }
}
