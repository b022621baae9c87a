package io.plumbline.internal.run;

import io.plumbline.internal.engine.spark.Iterators;
import io.plumbline.internal.engine.spark.Wire;
import io.plumbline.table.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Fits as bytes, many to a page. A page names a table's columns once, since they outweigh a small group's cells. */
final class GroupPages {
    private static final int PAGE_BYTES = 1 << 17;

    private GroupPages() {}

    static byte[] encode(GroupFit fit) {
        return encode(List.of(fit).iterator()).next();
    }

    static Iterator<byte[]> encode(Iterator<GroupFit> fits) {
        Wire out = new Wire();
        return Iterators.whileHasNext(fits, () -> {
            out.clear();
            Map<String, List<Table.Column>> named = new HashMap<>();
            do {
                put(fits.next(), named, out);
            } while (out.position() < PAGE_BYTES && fits.hasNext());
            return out.written();
        });
    }

    private static void put(GroupFit fit, Map<String, List<Table.Column>> named, Wire out) {
        out.putText(fit.key());
        out.putInt(fit.tables().size());
        fit.tables().forEach((name, table) -> {
            out.putText(name);
            boolean known = areSame(table.columns(), named.put(name, table.columns()));
            out.putBoolean(known);
            if (!known) {
                out.putAll(table.columns(), column -> {
                    out.putText(column.name());
                    out.putText(column.type().name());
                });
            }
            out.putBytes(table.cells());
        });
        PackedModel model = fit.model();
        out.putBoolean(model != null);
        if (model != null) {
            out.putBytes(model.bytes());
        }
        out.putAll(fit.failedGates(), out::putText);
        out.putLong(fit.rows());
        out.putDouble(fit.explained());
    }

    /** As {@code equals}, which for records is slow until the JIT has done its best. */
    private static boolean areSame(List<Table.Column> columns, @Nullable List<Table.Column> others) {
        if (others == null || others.size() != columns.size()) {
            return false;
        }
        for (int j = 0; j < columns.size(); j++) {
            Table.Column column = columns.get(j);
            Table.Column other = others.get(j);
            if (column.type() != other.type() || !column.name().equals(other.name())) {
                return false;
            }
        }
        return true;
    }

    static List<GroupFit> decode(byte[] page) {
        Wire in = new Wire(page);
        Map<String, List<Table.Column>> named = new HashMap<>();
        List<GroupFit> fits = new ArrayList<>();
        while (in.position() < page.length) {
            String key = in.getText();
            Map<String, PackedTable> tables = new LinkedHashMap<>();
            for (int left = in.getInt(); left > 0; left--) {
                String name = in.getText();
                if (!in.getBoolean()) {
                    named.put(
                            name,
                            List.copyOf(
                                    in.getAll(() -> new Table.Column(in.getText(), Table.Type.valueOf(in.getText())))));
                }
                tables.put(name, new PackedTable(Objects.requireNonNull(named.get(name)), in.getBytes()));
            }
            PackedModel model = in.getBoolean() ? new PackedModel(in.getBytes()) : null;
            fits.add(new GroupFit(key, tables, model, in.getAll(in::getText), in.getLong(), in.getDouble()));
        }
        return fits;
    }
}
