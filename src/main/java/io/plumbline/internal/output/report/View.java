package io.plumbline.internal.output.report;

import static io.plumbline.internal.common.ColumnNames.RESPONSE;

import io.plumbline.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** A table to print, whose rows may arrive one at a time. A cell is a number, a boolean, text or null. */
public record View(String name, List<String> columns, Iterable<List<@Nullable Object>> rows) {
    public static View of(String name, Table table) {
        return new View(name, table.columnNames(), table.rows());
    }

    /** A table without the columns that say nothing: those that are all null, and the name of a sole response. */
    public static View defined(String name, Table table) {
        Predicate<String> telling = column -> column.equals(RESPONSE)
                ? IntStream.range(0, table.size())
                                .mapToObj(i -> table.get(i, column))
                                .distinct()
                                .count()
                        > 1
                : IntStream.range(0, table.size()).anyMatch(i -> table.get(i, column) != null);
        List<String> columns = table.columnNames().stream().filter(telling).toList();
        return new View(
                name,
                columns,
                IntStream.range(0, table.size())
                        .mapToObj(i -> columns.stream()
                                .<@Nullable Object>map(column -> table.get(i, column))
                                .toList())
                        .toList());
    }

    public View without(Set<String> unwanted) {
        int[] kept = IntStream.range(0, columns.size())
                .filter(j -> !unwanted.contains(columns.get(j)))
                .toArray();
        return new View(
                name,
                Arrays.stream(kept).mapToObj(columns::get).toList(),
                () -> StreamSupport.stream(rows.spliterator(), false)
                        .map(row -> Arrays.stream(kept)
                                .<@Nullable Object>mapToObj(row::get)
                                .toList())
                        .iterator());
    }
}
