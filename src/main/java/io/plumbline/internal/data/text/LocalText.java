package io.plumbline.internal.data.text;

import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.engine.Derived;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Fields;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import io.plumbline.internal.engine.LocalRows;
import io.plumbline.internal.engine.Rows;
import io.plumbline.internal.engine.spark.Iterators;
import io.plumbline.table.Table;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** One delimited file or workbook, read in this process by the same readers as in Spark's tasks. */
public final class LocalText implements AutoCloseable {
    private final TextFile file;
    private final long length;
    private final TextTable table;
    private final TextOptions options;
    private final Predicate<String> mayUse;
    private final ZoneId zone;
    private final List<TextRelation.Note> notes = new ArrayList<>();
    private final List<Records> opened = new ArrayList<>();

    public LocalText(Configuration hadoop, DataFile source, TextOptions options, Usage usage, ZoneId zone)
            throws IOException {
        this.options = options;
        this.zone = zone;
        table = TextTable.detect(hadoop, List.of(source), options, usage);
        file = new TextFile(hadoop, source, options);
        length = source.length();
        mayUse = usage.mayUse();
    }

    public TextTable table() {
        return table;
    }

    public Fields fields() {
        return new Fields(
                table.columns().stream()
                        .map(column -> new Field(column.name(), column.kind()))
                        .toList(),
                table.advice(true));
    }

    /** What the sample, and the passes so far, have found worth saying. */
    public List<String> warnings() {
        return Stream.concat(table.doubts().stream(), TextRelation.Note.warnings(notes).stream())
                .toList();
    }

    public Rows rows(List<Derived.Label> labels) {
        List<Table.Column> columns = table.columns().stream()
                .map(column -> new Table.Column(column.name(), column.cellType()))
                .toList();
        return new LocalRows(
                columns,
                Rows.Size.of((double) length),
                Rows.Heap.own(),
                read -> frames(read, labels),
                LocalRows.Overflow::inMemory);
    }

    /** Parses the file again, since only the columns that a pass reads may raise an error. */
    private Iterator<Frame> frames(Rows.Read read, List<Derived.Label> labels) {
        Map<Field, String> labelled = labels.stream().collect(Collectors.toMap(Derived::field, Derived.Label::column));
        List<String> sources = read.fields().stream()
                .map(field -> labelled.getOrDefault(field, field.name()))
                .toList();
        List<String> names = read.withSource()
                ? table.columns().stream().map(ColumnFormat::name).toList()
                : sources.stream().distinct().toList();
        List<ColumnFormat> formats =
                names.stream().map(name -> table.column(name, mayUse)).toList();
        int[] positions = sources.stream().mapToInt(names::indexOf).toArray();

        Iterator<@Nullable Object[]> all = parse(formats);
        Frame frame = new Frame(read.fields());
        return Iterators.whileHasNext(all, () -> {
            List<@Nullable Object[]> rows = new ArrayList<>();
            while (rows.size() < Frame.CAPACITY && all.hasNext()) {
                rows.add(all.next().clone());
            }
            for (int j = 0; j < positions.length; j++) {
                fill(frame, read.fields().get(j), rows, positions[j]);
            }
            frame.setRows(rows.size());
            frame.setSource(row -> IntStream.range(0, formats.size())
                    .<@Nullable Object>mapToObj(j -> cell(rows.get(row)[j], formats.get(j)))
                    .toList());
            return frame;
        });
    }

    private Iterator<@Nullable Object[]> parse(List<ColumnFormat> formats) {
        Map<String, Long> counts = new HashMap<>();
        Consumer<String> note = text -> counts.merge(text, 1L, Long::sum);
        try {
            Records records = file.open(0, length).orElseThrow();
            opened.add(records);
            DataRows data = new DataRows(file, records, table.keepsEmptyRows(), note, () -> {});
            return Iterators.thenRun(
                    new SplitReader(file, data, formats, Map.of(), options, zone, note),
                    () -> counts.forEach((text, count) -> notes.add(new TextRelation.Note("", text, count))));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Ends any read that failed on the way. */
    @Override
    public void close() {
        opened.forEach(IOUtils::closeStream);
    }

    private static void fill(Frame frame, Field field, List<@Nullable Object[]> rows, int position) {
        if (field.kind() == Kind.TEXT) {
            @Nullable String[] texts = frame.texts(field.name());
            for (int i = 0; i < rows.size(); i++) {
                Object value = rows.get(i)[position];
                // As a label, −0 is 0.
                texts[i] = value == null
                        ? null
                        : (value instanceof Double number ? (Object) (number + 0.0) : value).toString();
            }
            return;
        }
        double[] numbers = frame.numbers(field.name());
        double unit = field.kind() == Kind.TIMESTAMP ? 1e6 : 1;
        for (int i = 0; i < rows.size(); i++) {
            Object value = rows.get(i)[position];
            numbers[i] = value == null
                    ? Double.NaN
                    : value instanceof Boolean flag ? (flag ? 1 : 0) : ((Number) value).doubleValue() / unit;
        }
    }

    private static @Nullable Object cell(@Nullable Object value, ColumnFormat format) {
        return value == null
                ? null
                : switch (format.type()) {
                    case NUMBER, INTEGER, BOOLEAN -> value;
                    case TEXT -> value.toString();
                    case DATE -> LocalDate.ofEpochDay((Integer) value).toString();
                    case TIMESTAMP ->
                        Instant.EPOCH.plus((Long) value, ChronoUnit.MICROS).toString();
                };
    }
}
