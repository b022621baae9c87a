package io.plumbline.internal.run;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.engine.spark.GroupKey;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One group's results. They travel in {@link GroupPages}.
 *
 * @param model null if the group could not be fitted
 * @param explained its R², or the deviance explained where there is none; or NaN
 */
record GroupFit(
        String key,
        Map<String, PackedTable> tables,
        @Nullable PackedModel model,
        List<String> failedGates,
        long rows,
        double explained)
        implements Serializable {
    static GroupFit withoutModel(String key, Map<String, PackedTable> tables, long rows) {
        return new GroupFit(key, tables, null, List.of(), rows, Double.NaN);
    }

    String label() {
        return String.join(", ", GroupKey.parts(key));
    }

    Table table(String name) {
        return requireNonNull(tables.get(name), name).unpack();
    }

    /** Whether the group has yet to be fitted from its rows, since its sketch was not enough. */
    boolean isUnfinished() {
        return tables.isEmpty();
    }

    boolean succeeded() {
        return model != null;
    }
}
