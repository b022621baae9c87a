package io.plumbline.pass;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.frame.Field;
import io.plumbline.frame.Kind;
import io.plumbline.testing.Sparks;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PassTest {
    private record Concatenation() implements Kernel<Integer, String> {
        @Override
        public String scan(Iterator<Integer> input) {
            StringBuilder text = new StringBuilder();
            input.forEachRemaining(number -> text.append(number).append(' '));
            return text.toString();
        }

        @Override
        public String merge(String first, String second) {
            return first + second;
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "32, 1", "70, 1", "9, 1000000000"})
    void mergesInTheOrderOfThePartitions(int partitions, long stateBytes) {
        List<Integer> numbers = IntStream.range(0, 50).boxed().toList();
        JavaRDD<Integer> input =
                JavaSparkContext.fromSparkContext(Sparks.spark().sparkContext()).parallelize(numbers, partitions);
        assertThat(MergeTree.run(input, new Concatenation(), stateBytes))
                .isEqualTo(new Concatenation().scan(numbers.iterator()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"parquet", "orc"})
    void columnarBatchesAndRowsGiveTheSameFrames(String format, @TempDir Path folder) {
        Sparks.range(
                        5000,
                        1,
                        "id",
                        "cast(id / 8 as float) f",
                        "if(id % 7 = 0, null, id * 0.5D) d",
                        "cast(id as int) i",
                        "cast(id as short) s",
                        "cast(id % 100 as byte) b",
                        "id % 3 = 0 flag",
                        "date_from_unix_date(cast(id as int)) day",
                        "timestamp_millis(id * 1500) time",
                        "if(id % 5 = 0, null, concat('é', id % 4)) text",
                        "'unused' other",
                        "2020 year")
                .write()
                .partitionBy("year")
                .format(format)
                .mode("overwrite")
                .save(folder.toString());
        Dataset<Row> data = Sparks.spark().read().format(format).load(folder.toString());
        List<Field> fields =
                new ArrayList<>(Schemas.fields(data.drop("other"), name -> true).all());
        Collections.reverse(fields);
        Scan columnar = new Scan(data, fields, Map.of());
        Scan byRow = new Scan(data.where(functions.rand(1).geq(0)).repartition(1), fields, Map.of());

        assertThat(columnar.isColumnar()).isTrue();
        assertThat(byRow.isColumnar()).isFalse();
        List<String> rows = rows(columnar, fields);
        assertThat(rows).hasSize(5000).containsExactlyInAnyOrderElementsOf(rows(byRow, fields));
        assertThat(rows.get(21)).isEqualTo("2020.0 é1 31.5 21.0 1.0 21.0 21.0 21.0 NaN 2.625 21.0");
    }

    private static List<String> rows(Scan scan, List<Field> fields) {
        return scan.frames(false)
                .flatMap(frame -> IntStream.range(0, frame.rows())
                        .mapToObj(i -> fields.stream()
                                .map(field -> field.kind() == Kind.TEXT
                                        ? frame.texts(field.name())[i]
                                        : Double.toString(frame.numbers(field.name())[i]))
                                .collect(joining(" ")))
                        .toList()
                        .iterator())
                .collect();
    }
}
