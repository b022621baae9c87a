package io.plumbline.internal.engine;

import io.plumbline.internal.common.Names;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Rows that this process can read without Spark, any number of times. */
public interface LocalSource {
    record Column(String name, ValueType type) implements Serializable {
        public static List<Column> of(List<Table.Column> columns) {
            return columns.stream()
                    .map(column -> new Column(column.name(), ValueType.of(column.type())))
                    .toList();
        }
    }

    List<Column> columns();

    /**
     * Each row, with a place for every column.
     *
     * @param wanted the positions of the columns that must be filled in. No other may be the cause of an error
     */
    Iterator<List<@Nullable Object>> read(List<Integer> wanted);

    default List<String> names() {
        return columns().stream().map(Column::name).toList();
    }

    default List<Integer> allPositions() {
        return IntStream.range(0, columns().size()).boxed().toList();
    }

    /** The columns as a result table would have them. */
    default List<Table.Column> cellColumns() {
        return columns().stream()
                .map(column -> new Table.Column(column.name(), column.type().cellType()))
                .toList();
    }

    /** Whether two names differ by case at most, which Spark refuses in a file. */
    default boolean hasTwins() {
        return names().stream().map(Names::fold).distinct().count() < columns().size();
    }
}
