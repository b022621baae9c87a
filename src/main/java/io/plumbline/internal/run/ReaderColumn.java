package io.plumbline.internal.run;

import io.plumbline.internal.common.ResultColumns;
import io.plumbline.internal.infer.RunColumns;
import io.plumbline.internal.infer.SummaryTable;
import io.plumbline.internal.output.LargeTable;
import io.plumbline.table.Table;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/** Writes into {@code summary} which reader of files ran, once all passes are done. */
final class ReaderColumn {
    private static final Table.Column COLUMN = new Table.Column(RunColumns.READER, Table.Type.TEXT);

    private ReaderColumn() {}

    static void fill(Results results, List<String> by, String reader) {
        results.tables().computeIfPresent(SummaryTable.NAME, (name, summary) -> filled(summary, reader));
        if (results.large().get(SummaryTable.NAME) instanceof LargeTable.Live groups) {
            String name =
                    ResultColumns.after(by, List.of(COLUMN)).columns().get(0).name();
            results.large()
                    .put(SummaryTable.NAME, new LargeTable.Live(groups.rows().withColumn(name, functions.lit(reader))));
        }
    }

    private static Table filled(Table summary, String reader) {
        int position = summary.columns().indexOf(COLUMN);
        List<List<@Nullable Object>> rows = new ArrayList<>();
        for (List<@Nullable Object> row : summary.rows()) {
            List<@Nullable Object> cells = new ArrayList<>(row);
            cells.set(position, reader);
            rows.add(cells);
        }
        return new Table(summary.columns(), rows);
    }
}
