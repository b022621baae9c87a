package io.plumbline.internal.engine.spark;

import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Fields;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;

/** Some fields of a dataset, planned for reading as frames. Plan it and run it in a {@link SessionScope}. */
public final class Scan {
    /**
     * Rows in which those with the same key are together, and in their first order.
     *
     * @param key its position in a row
     */
    record Sorted(JavaRDD<InternalRow> rows, StructType schema, List<FrameReader.Slot> slots, int key) {}

    private final Dataset<Row> data;
    private final List<Field> fields;
    private final List<Column> readings;
    private final Readers readers;

    /**
     * Checks that the dataset has the fields.
     *
     * @param derived the fields that are not columns of the dataset, by name
     */
    public Scan(Dataset<Row> data, List<Field> fields, Map<String, Column> derived, Readers readers) {
        this.readers = readers;
        this.data = data;
        this.fields = fields;
        Fields names = Schemas.fields(data, name -> false);
        Map<String, Column> ambiguous = Columns.ambiguous(data);
        readings = fields.stream()
                .map(field -> {
                    if (derived.containsKey(field.name())) {
                        return derived.get(field.name());
                    }
                    String name = names.get(field.name()).name();
                    return Schemas.reading(
                            data.schema().apply(name), ambiguous.getOrDefault(name, Schemas.column(name)), field);
                })
                .toList();
    }

    /** Frames straight from columnar batches where the plan offers them, and from rows otherwise.
     *
     * @param byFile whether each frame must be from one file, and name it
     */
    public JavaRDD<Frame> frames(boolean byFile) {
        Dataset<Row> selected = data.select(readings.toArray(Column[]::new));
        List<ColumnarPlan> columnar = columnar(selected);
        List<FrameReader.Slot> slots = slots(selected.schema(), 0);
        if (columnar.isEmpty() || !columnar.stream().allMatch(ColumnarPlan::mayReadPages)) {
            readers.note(false);
        }
        if (!columnar.isEmpty()) {
            return columnar.stream()
                    .map(part -> frames(part, slots, byFile))
                    .reduce(JavaRDD::union)
                    .orElseThrow();
        }
        return selected.queryExecution().toRdd().toJavaRDD().mapPartitions(rows -> {
            FrameReader reader = new FrameReader(slots, byFile);
            return Iterators.whileHasNext(rows, () -> reader.read(rows, row -> {}));
        });
    }

    private static JavaRDD<Frame> frames(ColumnarPlan plan, List<FrameReader.Slot> slots, boolean byFile) {
        ColumnarPlan.Steps steps = plan.steps();
        return plan.source()
                .executeColumnar()
                .toJavaRDD()
                .mapPartitions(batches ->
                        Iterators.flatMap(batches, new BatchReader(new FrameReader(slots, byFile), steps)::frames));
    }

    /** Whether {@link #frames} reads columnar batches. */
    boolean isColumnar() {
        return !columnar(data.select(readings.toArray(Column[]::new))).isEmpty();
    }

    /** Frames that have their {@link Frame#source()}. */
    JavaRDD<Frame> framesWithSource() {
        readers.note(false);
        StructType schema = data.schema();
        Dataset<Row> selected = data.select(
                Stream.concat(Stream.of(data.col("*")), readings.stream()).toArray(Column[]::new));
        List<FrameReader.Slot> slots = slots(selected.schema(), schema.size());
        return selected.queryExecution().toRdd().toJavaRDD().mapPartitions(rows -> {
            FrameReader reader = new FrameReader(slots, false);
            return Iterators.whileHasNext(rows, () -> SourceRows.read(reader, rows, schema));
        });
    }

    /** With {@code withSource}, the rows start with all of the dataset's columns. */
    Sorted sortedBy(Field key, boolean withSource) {
        readers.note(false);
        int first = withSource ? data.schema().size() : 0;
        Dataset<Row> selected = data.select(Stream.of(
                        Stream.of(data.col("*")).filter(all -> withSource),
                        readings.stream(),
                        // A shuffle keeps no order, and the order of rows decides the last bits of a fit.
                        Stream.of(functions.monotonically_increasing_id()))
                .flatMap(part -> part)
                .toArray(Column[]::new));
        List<Column> columns =
                Columns.attributes(selected).stream().map(Columns::of).toList();
        int position = first + fields.indexOf(key);
        Dataset<Row> sorted = selected.repartition(columns.get(position))
                .sortWithinPartitions(columns.get(position), columns.get(columns.size() - 1));
        return new Sorted(
                sorted.queryExecution().toRdd().toJavaRDD(),
                selected.schema(),
                slots(selected.schema(), first),
                position);
    }

    private List<ColumnarPlan> columnar(Dataset<Row> selected) {
        return fields.stream().anyMatch(field -> field.kind() == Kind.VECTOR)
                ? List.of()
                : ColumnarPlan.partsOf(selected.queryExecution().executedPlan(), readers);
    }

    private List<FrameReader.Slot> slots(StructType schema, int first) {
        return IntStream.range(0, fields.size())
                .mapToObj(j -> new FrameReader.Slot(
                        fields.get(j),
                        FrameReader.Storage.of(
                                schema.fields()[first + j].dataType(),
                                fields.get(j).kind()),
                        first + j))
                .toList();
    }
}
