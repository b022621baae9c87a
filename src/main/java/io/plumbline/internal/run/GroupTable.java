package io.plumbline.internal.run;

import io.plumbline.internal.common.ResultColumns;
import io.plumbline.internal.engine.spark.GroupKey;
import io.plumbline.internal.infer.PlottedRows;
import io.plumbline.internal.output.GroupModel;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
        Stream<List<@Nullable Object>> of(GroupFit fit);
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
                fit -> Stream.ofNullable(fit.tables().get(name))
                        .flatMap(table -> table.rows().stream())
                        .map(row -> Arrays.stream(kept)
                                .<@Nullable Object>mapToObj(row::get)
                                .toList()));
    }

    /** See {@link GroupModel}. */
    static GroupTable models() {
        return new GroupTable(
                List.of(),
                GroupModel.COLUMNS.stream()
                        .map(name -> new Table.Column(name, Table.Type.TEXT))
                        .toList(),
                fit -> Stream.of(Arrays.<@Nullable Object>asList(
                        fit.key(),
                        fit.succeeded() ? fit.model().get(0) : null,
                        fit.succeeded() ? fit.model().get(1) : null)));
    }

    /** For the columns in front. */
    List<String> labels(GroupFit fit) {
        return GroupKey.parts(fit.key()).subList(0, by.size());
    }

    /** The rows that have no key are no group. */
    Stream<List<@Nullable Object>> rows(GroupFit fit) {
        return fit.key().equals(KeyedSketches.NO_KEY) ? Stream.empty() : cells.of(fit);
    }
}
