package io.plumbline.internal.engine.spark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.internal.engine.Cache;
import io.plumbline.internal.engine.Derived;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.engine.Rows;
import io.plumbline.internal.engine.Total;
import io.plumbline.internal.engine.Zip;
import io.plumbline.table.Table;
import io.plumbline.testing.Sparks;
import io.plumbline.testing.Sweep;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.RDDBlockId;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the fitter may count on, whether rows come from Spark or from one group in a task. */
class RowsContractTest {
    private static final Field ID = new Field("id", Kind.NUMBER);
    private static final Field KEY = Derived.Group.FIELD;

    /** Where a pass runs. */
    enum Engine {
        SPARK,
        GROUP;

        String run(SparkRows rows, Rows.Read read, Work work) {
            if (this == SPARK) {
                return work.on(rows);
            }
            GroupedRows groups = new GroupedRows(
                    rows,
                    read,
                    KEY,
                    List.of(),
                    group -> new GroupedRows.Done(work.on(group.rows()).getBytes(UTF_8), false));
            return new String(groups.results().collect().get(0), UTF_8);
        }
    }

    interface Work extends Serializable {
        String on(Rows rows);
    }

    private record Ids() implements Pass<Frame, long[]> {
        @Override
        public Task<Frame, long[]> start(Partition partition) {
            // The count, the first id, the last, and how often one does not follow the one before.
            long[] state = {0, 0, 0, 0};
            return Task.of(state, frame -> {
                for (int i = 0; i < frame.rows(); i++) {
                    long id = (long) frame.numbers(ID.name())[i];
                    System.arraycopy(merge(state, new long[] {1, id, id, 0}), 0, state, 0, 4);
                }
            });
        }

        @Override
        public long[] merge(long[] first, long[] second) {
            return first[0] == 0 || second[0] == 0
                    ? (first[0] == 0 ? second : first)
                    : new long[] {
                        first[0] + second[0],
                        first[1],
                        second[2],
                        first[3] + second[3] + (second[1] == first[2] + 1 ? 0 : 1)
                    };
        }
    }

    /** Sums the ids by their remainder, and then counts the keys and adds up the squares of their totals. */
    private record Sums(int keys) implements Pass<Frame, long[]> {
        @Override
        public Task<Frame, long[]> start(Partition partition) {
            return Task.of(new long[2], frame -> {
                for (int i = 0; i < frame.rows(); i++) {
                    double id = frame.numbers(ID.name())[i];
                    partition.sum(Long.toString(((long) id) % keys), 1)[0] += id;
                }
            });
        }

        @Override
        public Optional<Pass<Total, long[]>> totals() {
            return Optional.of(new Squares());
        }

        @Override
        public long[] merge(long[] first, long[] second) {
            return new Squares().merge(first, second);
        }
    }

    private record Squares() implements Pass<Total, long[]> {
        @Override
        public Task<Total, long[]> start(Partition partition) {
            long[] state = new long[2];
            return Task.of(state, total -> {
                state[0]++;
                state[1] += Math.round(total.sum()[0]) * Math.round(total.sum()[0]);
            });
        }

        @Override
        public long[] merge(long[] first, long[] second) {
            return new long[] {first[0] + second[0], first[1] + second[1]};
        }
    }

    private record LastRow() implements Pass<Frame, String[]> {
        @Override
        public Task<Frame, String[]> start(Partition partition) {
            String[] last = {""};
            return Task.of(
                    last,
                    frame -> last[0] = frame.source().cells(frame.rows() - 1).toString());
        }

        @Override
        public String[] merge(String[] first, String[] second) {
            return second;
        }
    }

    /** With 300,000 rows, a group no longer fits its buffer, and nor do the sums of 150,000 keys. */
    @ParameterizedTest
    @CsvSource({"SPARK, 2500", "GROUP, 2500", "SPARK, 300000", "GROUP, 300000"})
    @Sweep(always = {1, 2})
    void zippedPassesSeeEveryRowOnceInOrderAndEveryTotalWhole(Engine engine, int size) {
        SparkRows rows =
                new SparkRows(Sparks.range(size, 3, "id", "'all' g"), List.of(new Derived.Group(List.of("g"))));
        Rows.Read read = new Rows.Read("testing", List.of(ID, KEY), true);

        String found = engine.run(rows, read, given -> describe(given, read, size));

        assertThat(found)
                .isEqualTo(List.of(size + "", "0", size - 1 + "", "0") + " " + squares(size, size / 2) + " "
                        + squares(size, 701) + " [" + (size - 1) + ", all] [id, g]");
    }

    /** Every field of every row, in order. */
    private record Cells(List<Field> fields) implements Pass<Frame, StringBuilder> {
        @Override
        public Task<Frame, StringBuilder> start(Partition partition) {
            StringBuilder cells = new StringBuilder();
            return Task.of(cells, frame -> {
                for (int i = 0; i < frame.rows(); i++) {
                    for (Field field : fields) {
                        String name = field.name();
                        cells.append(
                                        field.kind() == Kind.TEXT
                                                ? frame.texts(name)[i]
                                                : String.valueOf(frame.numbers(name)[i]))
                                .append(',');
                    }
                }
            });
        }

        @Override
        public StringBuilder merge(StringBuilder first, StringBuilder second) {
            return first.append(second);
        }
    }

    @ParameterizedTest
    @CsvSource({"SPARK, 2500", "GROUP, 2500"})
    void aCacheGivesWhatAReadGivesEachTime(Engine engine, int size) {
        String text = "case id % 4 when 0 then null when 1 then '' else concat('é🚲', id) end t";
        SparkRows rows = new SparkRows(
                Sparks.range(size, 2, "id", "'all' g", text, "if(id % 3 = 0, null, id / 7) x"),
                List.of(new Derived.Group(List.of("g"))));
        List<Field> fields = List.of(new Field("t", Kind.TEXT), ID, new Field("x", Kind.NUMBER), KEY);
        Rows.Read read = new Rows.Read("testing", fields, false);

        String found = engine.run(rows, read, given -> cachedTwice(given, fields));

        assertThat(found)
                .contains("é🚲2499,2499.0,NaN")
                .isEqualTo(rows.fold(read, new Cells(fields)).toString().repeat(2));
    }

    private static String cachedTwice(Rows rows, List<Field> fields) {
        try (Cache cache = rows.cache(new Rows.Reuse(fields, true, false)).orElseThrow()) {
            Rows.Read read = new Rows.Read("testing", fields, false);
            return cache.fold(read, new Cells(fields)).toString() + cache.fold(read, new Cells(fields));
        }
    }

    @Test
    void aCachedBlockThatIsLostIsReadAgain() {
        LongAccumulator read = Sparks.spark().sparkContext().longAccumulator();
        FilterFunction<Row> counting = row -> {
            read.add(1);
            return true;
        };
        SparkRows rows = new SparkRows(Sparks.range(3000, 3, "id").filter(counting), List.of());
        Rows.Read ids = new Rows.Read("testing", List.of(ID), false);
        try (Cache cache = rows.cache(new Rows.Reuse(ids.fields(), true, false)).orElseThrow()) {
            cache.fold(ids, new Ids());
            int kept = Collections.max(
                    JavaSparkContext.fromSparkContext(Sparks.spark().sparkContext())
                            .getPersistentRDDs()
                            .keySet());
            SparkEnv.get().blockManager().removeBlock(new RDDBlockId(kept, 1), true);

            assertThat(cache.fold(ids, new Ids())).containsExactly(3000, 0, 2999, 0);
            assertThat(read.value()).isEqualTo(4000);
        }
    }

    private static String describe(Rows rows, Rows.Read read, int size) {
        Ids ids = new Ids();
        Sums many = new Sums(size / 2);
        Sums few = new Sums(701);
        LastRow last = new LastRow();
        Zip<Frame> zip = new Zip<>(List.of(many, ids, few, last));
        // The second read must find all that the first did.
        rows.fold(read, ids);
        Zip.States states = rows.fold(read, zip);
        return Stream.of(ids, many, few)
                        .map(pass -> Arrays.toString(zip.stateOf(pass, states)))
                        .collect(joining(" ")) + " " + zip.stateOf(last, states)[0] + " "
                + rows.columns().stream().map(Table.Column::name).toList();
    }

    private static String squares(int size, int keys) {
        long[] totals = new long[keys];
        IntStream.range(0, size).forEach(id -> totals[id % keys] += id);
        return Arrays.toString(new long[] {
            keys, Arrays.stream(totals).map(total -> total * total).sum()
        });
    }
}
