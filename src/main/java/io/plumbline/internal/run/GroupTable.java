package io.plumbline.internal.run;

import io.plumbline.internal.common.ResultColumns;
import io.plumbline.internal.engine.spark.GroupKey;
import io.plumbline.internal.infer.PlottedRows;
import io.plumbline.internal.output.GroupModel;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How the fits of all groups make one table.
 *
 * @param by the input's columns that go in front, with the values that make the group
 * @param columns those after them
 */
record GroupTable(List<String> by, List<Table.Column> columns, Cells cells) implements Serializable {
    /** A group's rows, without the columns in front. */
    interface Cells extends Serializable {
        List<List<@Nullable Object>> of(GroupFit fit);
    }

    /** From the table of this name and these columns that each group has. */
    static GroupTable of(List<String> by, String name, List<Table.Column> own) {
        // The influential rows have the input's columns already.
        int[] kept = IntStream.range(0, own.size())
                .filter(j -> !name.equals(PlottedRows.INFLUENTIAL)
                        || !by.contains(own.get(j).name()))
                .toArray();
        return new GroupTable(
                by,
                ResultColumns.after(by, Arrays.stream(kept).mapToObj(own::get).toList())
                        .columns(),
                fit -> {
                    PackedTable table = fit.tables().get(name);
                    List<List<@Nullable Object>> rows = table == null ? List.of() : table.rows();
                    return kept.length == own.size()
                            ? rows
                            : rows.stream()
                                    .map(row -> Arrays.stream(kept)
                                            .<@Nullable Object>mapToObj(row::get)
                                            .toList())
                                    .toList();
                });
    }

    /** See {@link GroupModel}. */
    static GroupTable models() {
        return new GroupTable(
                List.of(),
                GroupModel.COLUMNS.stream()
                        .map(name -> new Table.Column(name, Table.Type.TEXT))
                        .toList(),
                fit -> {
                    PackedModel model = fit.model();
                    List<@Nullable Object> row = new ArrayList<>(List.of(fit.key()));
                    row.addAll(
                            model == null
                                    ? Collections.nCopies(2, null)
                                    : model.unpack().encode());
                    return List.of(row);
                });
    }

    /** For the columns in front. */
    List<String> labels(GroupFit fit) {
        return GroupKey.parts(fit.key()).subList(0, by.size());
    }

    /** The rows that have no key are no group. */
    List<List<@Nullable Object>> rows(GroupFit fit) {
        return fit.key().equals(KeyedSketches.NO_KEY) ? List.of() : cells.of(fit);
    }
}
