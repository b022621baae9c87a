package io.plumbline.internal.engine.spark;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Kind;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.testing.Sparks;
import io.plumbline.testing.Sweep;
import io.plumbline.testing.Thorough;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PassTest {
    private record Concatenation(@Override long stateBytes) implements Pass<Integer, StringBuilder> {
        @Override
        public Task<Integer, StringBuilder> start(Partition partition) {
            StringBuilder text = new StringBuilder();
            return Task.of(text, number -> text.append(number).append(' '));
        }

        @Override
        public StringBuilder merge(StringBuilder first, StringBuilder second) {
            return first.append(second);
        }
    }

    /** Tells which copy of its numbers a task was given. */
    private record Large(double[] numbers) implements Pass<Integer, HashSet<Integer>> {
        @Override
        @SuppressWarnings("NonApiType") // A state must be serializable.
        public Task<Integer, HashSet<Integer>> start(Partition partition) {
            return Task.of(new HashSet<>(List.of(System.identityHashCode(numbers))), number -> {});
        }

        @Override
        @SuppressWarnings("NonApiType")
        public HashSet<Integer> merge(HashSet<Integer> first, HashSet<Integer> second) {
            first.addAll(second);
            return first;
        }
    }

    @Test
    void aLargePassIsDecodedOnceAndNotInEachTask() {
        JavaRDD<Integer> input =
                JavaSparkContext.fromSparkContext(Sparks.spark().sparkContext()).parallelize(List.<Integer>of(), 8);

        assertThat(MergeTree.run(input, new Large(new double[10]))).hasSize(8);
        assertThat(MergeTree.run(input, new Large(new double[200_000]))).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "32, 1", "70, 1", "9, 1000000000"})
    void mergesInTheOrderOfThePartitions(int partitions, long stateBytes) {
        List<Integer> numbers = IntStream.range(0, 50).boxed().toList();
        JavaRDD<Integer> input =
                JavaSparkContext.fromSparkContext(Sparks.spark().sparkContext()).parallelize(numbers, partitions);
        assertThat(MergeTree.run(input, new Concatenation(stateBytes)))
                .hasToString(numbers.stream().map(number -> number + " ").collect(joining()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"parquet", "orc"})
    @Sweep(always = 1)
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
        Scan columnar = new SparkRows(data, List.of()).scan(fields);
        Scan byRow = new SparkRows(data.where(functions.rand(1).geq(0)).repartition(1), List.of()).scan(fields);

        assertThat(columnar.isColumnar()).isTrue();
        assertThat(byRow.isColumnar()).isFalse();
        List<String> rows = rows(columnar, fields);
        assertThat(rows).hasSize(5000).containsExactlyInAnyOrderElementsOf(rows(byRow, fields));
        assertThat(rows.get(21)).isEqualTo("2020.0 é1 31.5 21.0 1.0 21.0 21.0 21.0 NaN 2.625 21.0");
    }

    @Test
    @Thorough
    void filtersComputedColumnsAndManyColumnsStayColumnar(@TempDir Path folder) {
        Sparks.range(
                        3000,
                        1,
                        Stream.concat(
                                        Stream.of("id", "concat('t', id % 9) t"),
                                        IntStream.range(0, 120).mapToObj(j -> "id * " + j + "D x" + j))
                                .toArray(String[]::new))
                .write()
                .mode("overwrite")
                .parquet(folder.toString());
        Dataset<Row> data = Sparks.spark()
                .read()
                .parquet(folder.toString())
                .where("id % 3 = 1 and t <> 't4'")
                .selectExpr("*", "upper(t) u", "cast(x1 as decimal(9, 1)) d");
        List<Field> fields = Schemas.fields(data, name -> true).all();
        assertThat(new SparkRows(data, List.of()).scan(fields).isColumnar()).isTrue();
        assertThat(rows(new SparkRows(data, List.of()).scan(fields), fields))
                .hasSize(667)
                .containsExactlyInAnyOrderElementsOf(
                        rows(new SparkRows(data.repartition(1), List.of()).scan(fields), fields));
        assertThat(Sparks.spark().conf().get("spark.sql.codegen.maxFields")).isEqualTo("100");
    }

    @Test
    @Thorough
    void theDriverReceivesFewStatesFromManyPartitions() {
        JavaRDD<Integer> input =
                JavaSparkContext.fromSparkContext(Sparks.spark().sparkContext()).parallelize(List.<Integer>of(), 2000);
        MergeCounter.ON_DRIVER.set(0);
        assertThat(MergeTree.run(input, new MergeCounter())).isEqualTo(2000);
        assertThat(MergeCounter.ON_DRIVER).hasValue(1);
    }

    private record MergeCounter() implements Pass<Integer, Integer> {
        static final AtomicInteger ON_DRIVER = new AtomicInteger();

        @Override
        public Task<Integer, Integer> start(Partition partition) {
            return Task.of(1, number -> {});
        }

        @Override
        public Integer merge(Integer first, Integer second) {
            ON_DRIVER.addAndGet(TaskContext.get() == null ? 1 : 0);
            return first + second;
        }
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
