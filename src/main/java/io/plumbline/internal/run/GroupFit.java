package io.plumbline.internal.run;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.engine.spark.GroupKey;
import io.plumbline.internal.engine.spark.Wire;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One group's results.
 *
 * @param model the cells of {@link io.plumbline.internal.output.GroupModel}; empty if the group could not be fitted
 */
record GroupFit(String key, Map<String, Table> tables, List<String> model, List<String> failedGates, long rows)
        implements Serializable {
    String label() {
        return String.join(", ", GroupKey.parts(key));
    }

    Table table(String name) {
        return requireNonNull(tables.get(name), name);
    }

    /** Whether the group has yet to be fitted from its rows, since its sketch was not enough. */
    boolean isUnfinished() {
        return tables.isEmpty();
    }

    boolean succeeded() {
        return !model.isEmpty();
    }

    byte[] encode() {
        Wire out = new Wire();
        out.putText(key);
        out.putAll(tables.entrySet(), entry -> {
            out.putText(entry.getKey());
            put(entry.getValue(), out);
        });
        out.putAll(model, out::putText);
        out.putAll(failedGates, out::putText);
        out.putLong(rows);
        return out.written();
    }

    static GroupFit decode(byte[] bytes) {
        Wire in = new Wire(bytes);
        String key = in.getText();
        Map<String, Table> tables = new LinkedHashMap<>();
        for (int left = in.getInt(); left > 0; left--) {
            tables.put(in.getText(), getTable(in));
        }
        return new GroupFit(key, tables, in.getAll(in::getText), in.getAll(in::getText), in.getLong());
    }

    private static void put(Table table, Wire out) {
        out.putAll(table.columns(), column -> {
            out.putText(column.name());
            out.putText(column.type().name());
        });
        out.putAll(table.rows(), row -> {
            for (int j = 0; j < row.size(); j++) {
                Object cell = row.get(j);
                out.putBoolean(cell != null);
                if (cell != null) {
                    switch (table.columns().get(j).type()) {
                        case TEXT -> out.putText((String) cell);
                        case INTEGER -> out.putLong((Long) cell);
                        case NUMBER -> out.putDouble((Double) cell);
                        case BOOLEAN -> out.putBoolean((Boolean) cell);
                    }
                }
            }
        });
    }

    private static Table getTable(Wire in) {
        List<Table.Column> columns = in.getAll(() -> new Table.Column(in.getText(), Table.Type.valueOf(in.getText())));
        return new Table(columns, in.getAll(() -> {
            List<@Nullable Object> row = new ArrayList<>(columns.size());
            columns.forEach(column -> row.add(in.getBoolean() ? getCell(column.type(), in) : null));
            return row;
        }));
    }

    private static Object getCell(Table.Type type, Wire in) {
        return switch (type) {
            case TEXT -> in.getText();
            case INTEGER -> in.getLong();
            case NUMBER -> in.getDouble();
            case BOOLEAN -> in.getBoolean();
        };
    }
}
