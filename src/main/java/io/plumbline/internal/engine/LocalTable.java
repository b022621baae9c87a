package io.plumbline.internal.engine;

import io.plumbline.internal.common.NeedsSpark;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What would be a dataset on Spark, but is small enough to be held in this process. */
public record LocalTable(@Override List<Column> columns, List<List<@Nullable Object>> rows)
        implements LocalSource, Serializable {
    /** About 150 MB of heap. */
    public static final long MAX_CELLS = 4_000_000;

    public static LocalTable of(Table table) {
        return new LocalTable(Column.of(table.columns()), table.rows());
    }

    /** One to {@link #add} to, with the columns of an input and then those of some results. */
    public static LocalTable extending(List<Column> input, List<Table.Column> results) {
        LocalTable table = new LocalTable(
                Stream.concat(input.stream(), Column.of(results).stream()).toList(), new ArrayList<>());
        NeedsSpark.when(table.hasTwins());
        return table;
    }

    /** Adds a row of the input and its results, among which NaN means null. */
    public void add(List<@Nullable Object> input, List<? extends @Nullable Object> results) {
        List<@Nullable Object> row = new ArrayList<>(columns.size());
        row.addAll(input);
        results.forEach(value -> row.add(value instanceof Double number && number.isNaN() ? null : value));
        add(row);
    }

    public void add(List<@Nullable Object> row) {
        NeedsSpark.when((long) rows.size() * columns.size() > MAX_CELLS);
        rows.add(row);
    }

    @Override
    public Iterator<List<@Nullable Object>> read(List<Integer> wanted) {
        return rows.iterator();
    }

    /** By some leading columns, nulls first. Rows that tie keep their order. */
    public LocalTable sorted(int leading) {
        return allPositions().stream()
                .limit(leading)
                .map(this::order)
                .reduce(Comparator::thenComparing)
                .map(order ->
                        new LocalTable(columns, rows.stream().sorted(order).toList()))
                .orElse(this);
    }

    private Comparator<List<@Nullable Object>> order(int column) {
        return Comparator.comparing(
                row -> row.get(column),
                Comparator.nullsFirst(columns.get(column).type()::compare));
    }
}
