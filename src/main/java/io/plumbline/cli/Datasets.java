package io.plumbline.cli;

import io.plumbline.pass.Iterators;
import io.plumbline.report.View;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/** Prints a dataset of any size without holding it on the driver. */
final class Datasets {
    private static final int TEXT_ROWS = 50;

    private Datasets() {}

    static void print(Console console, String name, Dataset<Row> data) {
        List<String> columns = List.of(data.columns());
        Dataset<Row> plain = plain(data);
        // Every row is computed before the first is printed, so that an error leaves no half-written output.
        JavaRDD<Row> rows = plain.javaRDD().persist(StorageLevel.DISK_ONLY());
        try {
            long count = rows.count();
            boolean cut = console.format == Console.Format.TEXT && count > TEXT_ROWS;
            console.print(
                    Map.of(),
                    new View(
                            name,
                            columns,
                            () -> Iterators.map(
                                    cut ? rows.take(TEXT_ROWS).iterator() : Iterators.inSlices(rows),
                                    Datasets::cells)));
            if (cut) {
                console.note(String.format(
                        Locale.ROOT, "The first %d of %,d rows. --format csv or json prints all.", TEXT_ROWS, count));
            }
        } finally {
            rows.unpersist(false);
        }
    }

    /** Dates, arrays and the like become text. */
    private static Dataset<Row> plain(Dataset<Row> data) {
        Dataset<Row> numbered = data.toDF(
                IntStream.range(0, data.schema().size()).mapToObj(j -> "c" + j).toArray(String[]::new));
        return numbered.select(Arrays.stream(numbered.schema().fields())
                .map(field -> field.dataType() instanceof NumericType
                                || field.dataType().equals(DataTypes.BooleanType)
                        ? numbered.col(field.name())
                        : numbered.col(field.name()).cast(DataTypes.StringType))
                .toArray(Column[]::new));
    }

    private static List<@Nullable Object> cells(Row row) {
        return IntStream.range(0, row.size())
                .<@Nullable Object>mapToObj(row::get)
                .toList();
    }
}
