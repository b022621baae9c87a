package io.plumbline.internal.run;

import io.plumbline.internal.common.ResultColumns;
import io.plumbline.internal.engine.spark.Cells;
import io.plumbline.internal.engine.spark.GroupKey;
import io.plumbline.internal.infer.PlottedRows;
import io.plumbline.internal.output.GroupModel;
import io.plumbline.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;

/**
 * The results of all groups, as datasets.
 *
 * @param by the input's columns whose values make a group
 * @param fits each an encoded {@link GroupFit}
 */
record GroupTables(Dataset<Row> input, List<String> by, JavaRDD<byte[]> fits) {
    /** One table of all groups, with their own columns in front. */
    Dataset<Row> table(String name, List<Table.Column> own) {
        // The influential rows have the input's columns already.
        int[] kept = IntStream.range(0, own.size())
                .filter(j -> !name.equals(PlottedRows.INFLUENTIAL)
                        || !by.contains(own.get(j).name()))
                .toArray();
        List<Table.Column> columns = Stream.concat(
                        by.stream().map(column -> new Table.Column(column, Table.Type.TEXT)),
                        ResultColumns.after(
                                by, Arrays.stream(kept).mapToObj(own::get).toList())
                                .columns()
                                .stream())
                .toList();
        JavaRDD<Row> rows = groups().flatMap(fit -> Stream.ofNullable(
                        fit.tables().get(name))
                .flatMap(table -> table.rows().stream())
                .map(cells -> RowFactory.create(Stream.concat(
                                GroupKey.parts(fit.key()).stream(),
                                Arrays.stream(kept).mapToObj(cells::get))
                        .toArray()))
                .iterator());
        Dataset<Row> labelled = input.sparkSession()
                .createDataFrame(
                        rows,
                        Cells.schema(IntStream.range(0, columns.size())
                                .mapToObj(j ->
                                        new Table.Column("c" + j, columns.get(j).type()))
                                .toList()));
        return labelled.select(IntStream.range(0, columns.size())
                .mapToObj(j -> (j < by.size()
                                ? GroupKey.restore(
                                        labelled.col("c" + j),
                                        input.schema().apply(by.get(j)).dataType())
                                : labelled.col("c" + j))
                        .as(columns.get(j).name()))
                .toArray(Column[]::new));
    }

    /** See {@link GroupModel}. */
    Dataset<Row> models() {
        JavaRDD<Row> models = groups().map(fit -> RowFactory.create(
                fit.key(),
                fit.succeeded() ? fit.model().get(0) : null,
                fit.succeeded() ? fit.model().get(1) : null));
        return input.sparkSession()
                .createDataFrame(
                        models,
                        Cells.schema(GroupModel.COLUMNS.stream()
                                .map(name -> new Table.Column(name, Table.Type.TEXT))
                                .toList()));
    }

    private JavaRDD<GroupFit> groups() {
        return fits.map(GroupFit::decode).filter(fit -> !fit.key().equals(KeyedSketches.NO_KEY));
    }
}
