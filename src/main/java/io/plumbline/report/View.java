package io.plumbline.report;

import io.plumbline.table.Table;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A table to print, whose rows may arrive one at a time. A cell is a number, a boolean, text or null. */
public record View(String name, List<String> columns, Iterable<List<@Nullable Object>> rows) {
    public static View of(String name, Table table) {
        return new View(name, table.columnNames(), table.rows());
    }

    public static List<View> of(Map<String, Table> tables) {
        return tables.entrySet().stream()
                .map(table -> of(table.getKey(), table.getValue()))
                .toList();
    }
}
