package io.plumbline.internal.data;

import io.plumbline.internal.common.NeedsSpark;
import io.plumbline.internal.engine.Derived;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Fields;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import io.plumbline.internal.engine.LocalRows;
import io.plumbline.internal.engine.LocalSource;
import io.plumbline.internal.engine.Rows;
import io.plumbline.internal.engine.ValueType;
import io.plumbline.internal.engine.spark.Iterators;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Copies the rows of a {@link LocalSource} into one reused frame. */
public final class LocalFrames {
    private final LocalSource source;
    private final List<Field> fields;

    /** For each field, the positions of the columns that it comes from. */
    private final List<List<Integer>> positions = new ArrayList<>();

    private final List<Function<List<@Nullable Object>, @Nullable Object>> values = new ArrayList<>();

    /** The source's own rows behind a frame. */
    public record Source(List<LocalSource.Column> columns, List<List<@Nullable Object>> rows) implements Frame.Source {
        @Override
        public List<@Nullable Object> cells(int row) {
            List<@Nullable Object> cells = new ArrayList<>();
            for (Object value : rows.get(row)) {
                cells.add(
                        value == null ? null : columns.get(cells.size()).type().cell(value));
            }
            return cells;
        }
    }

    /** A field is one of the derived ones, or else the column that its name finds. */
    public LocalFrames(LocalSource source, List<Field> fields, List<Derived> derived) {
        this.source = source;
        this.fields = fields;
        Fields own = fields(source, Fields.Advice.NONE);
        List<String> names = source.names();
        Map<Field, Derived> computed = derived.stream().collect(Collectors.toMap(Derived::field, one -> one));
        for (Field field : fields) {
            Derived how = computed.get(field);
            List<String> from = how instanceof Derived.Group group
                    ? group.columns()
                    : List.of(how instanceof Derived.Label label ? label.column() : field.name());
            List<Integer> at = from.stream()
                    .map(name -> names.indexOf(own.get(name).name()))
                    .toList();
            int first = at.get(0);
            // Spark would convert the column, or say why it cannot.
            NeedsSpark.when(how == null && type(first).kind() != field.kind());
            positions.add(at);
            values.add(
                    how == null
                            ? row -> row.get(first)
                            : how instanceof Derived.Group ? row -> key(row, at) : row -> label(row, first));
        }
    }

    public static Fields fields(LocalSource source, Fields.Advice advice) {
        return new Fields(
                source.columns().stream()
                        .map(column -> new Field(column.name(), column.type().kind()))
                        .toList(),
                advice);
    }

    public static LocalRows rows(LocalSource source, List<Derived> derived) {
        return new LocalRows(
                source.cellColumns(),
                Rows.Size.SMALL,
                Rows.Heap.own(),
                read -> new LocalFrames(source, read.fields(), derived).frames(read.withSource()),
                LocalRows.Overflow::inMemory);
    }

    /** The source's rows, with the columns that the fields come from, or with all. */
    public Iterator<List<@Nullable Object>> read(boolean all) {
        return source.read(
                all
                        ? source.allPositions()
                        : positions.stream().flatMap(List::stream).distinct().toList());
    }

    private Iterator<Frame> frames(boolean withSource) {
        Iterator<List<@Nullable Object>> all = read(withSource);
        Frame frame = new Frame(fields);
        return Iterators.whileHasNext(all, () -> {
            List<List<@Nullable Object>> rows = new ArrayList<>();
            while (rows.size() < Frame.CAPACITY && all.hasNext()) {
                rows.add(all.next());
            }
            fill(frame, rows);
            return frame;
        });
    }

    public void fill(Frame frame, List<List<@Nullable Object>> rows) {
        for (int j = 0; j < fields.size(); j++) {
            Field field = fields.get(j);
            Function<List<@Nullable Object>, @Nullable Object> ofRow = values.get(j);
            if (field.kind() == Kind.TEXT) {
                @Nullable String[] texts = frame.texts(field.name());
                for (int i = 0; i < rows.size(); i++) {
                    texts[i] = (String) ofRow.apply(rows.get(i));
                }
            } else {
                double[] numbers = frame.numbers(field.name());
                ValueType type = type(positions.get(j).get(0));
                for (int i = 0; i < rows.size(); i++) {
                    Object value = ofRow.apply(rows.get(i));
                    numbers[i] = value == null ? Double.NaN : type.number(value);
                }
            }
        }
        frame.setRows(rows.size());
        frame.setSource(new Source(source.columns(), rows));
    }

    /** One row's value of a field of text. */
    public @Nullable String text(List<@Nullable Object> row, Field field) {
        return (String) values.get(fields.indexOf(field)).apply(row);
    }

    private @Nullable String key(List<@Nullable Object> row, List<Integer> columns) {
        StringBuilder key = new StringBuilder();
        for (int column : columns) {
            String label = label(row, column);
            if (label == null) {
                return null;
            }
            key.append(label.codePointCount(0, label.length())).append(':').append(label);
        }
        return key.toString();
    }

    private @Nullable String label(List<@Nullable Object> row, int column) {
        Object value = row.get(column);
        return value == null ? null : type(column).label(value);
    }

    private ValueType type(int column) {
        return source.columns().get(column).type();
    }
}
