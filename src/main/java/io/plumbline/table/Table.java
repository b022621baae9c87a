package io.plumbline.table;

import static java.util.stream.Collectors.joining;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Names;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A small, immutable result table. A cell is a {@code String}, {@code Long}, {@code Double} or {@code Boolean}, as its
 * column's type says, or null where the value is undefined.
 */
public final class Table implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The type of a column. */
    public enum Type {
        TEXT,
        INTEGER,
        NUMBER,
        BOOLEAN
    }

    /** The name and type of a column. */
    public record Column(String name, Type type) implements Serializable {}

    private final List<Column> columns;
    private final List<List<@Nullable Object>> rows;

    /** Internal. */
    public Table(List<Column> columns, List<List<@Nullable Object>> rows) {
        this.columns = List.copyOf(columns);
        List<List<@Nullable Object>> copies = new ArrayList<>(rows.size());
        for (List<@Nullable Object> row : rows) {
            copies.add(Collections.unmodifiableList(new ArrayList<>(row)));
        }
        this.rows = List.copyOf(copies);
    }

    public List<Column> columns() {
        return columns;
    }

    public List<String> columnNames() {
        return columns.stream().map(Column::name).toList();
    }

    public List<List<@Nullable Object>> rows() {
        return rows;
    }

    public int size() {
        return rows.size();
    }

    public @Nullable Object get(int row, String column) {
        for (int j = 0; j < columns.size(); j++) {
            if (columns.get(j).name().equals(column)) {
                return rows.get(row).get(j);
            }
        }
        throw new InvalidInputException(
                "The table has no column '%s'. %s", column, Names.suggest(column, columnNames()));
    }

    /** A numeric cell; NaN if it is undefined. */
    public double number(int row, String column) {
        Object value = get(row, column);
        return value == null ? Double.NaN : ((Number) value).doubleValue();
    }

    /** A cell as text; empty if it is undefined. */
    public String text(int row, String column) {
        return Objects.toString(get(row, column), "");
    }

    /** The rows in which a column has a given value. */
    public Table where(String column, Object value) {
        return new Table(
                columns,
                IntStream.range(0, size())
                        .filter(i -> value.equals(get(i, column)))
                        .mapToObj(rows::get)
                        .toList());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Table table && columns.equals(table.columns) && rows.equals(table.rows);
    }

    @Override
    public int hashCode() {
        return Objects.hash(columns, rows);
    }

    @Override
    public String toString() {
        return columnNames() + rows.stream().map(row -> "\n" + row).collect(joining());
    }
}
