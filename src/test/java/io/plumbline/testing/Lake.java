package io.plumbline.testing;

import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.LinearModel;
import io.plumbline.Regression;
import io.plumbline.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;

/** Generated rows in a folder for each day, as CSV, with a state beside them. */
public record Lake(Path folder) {
    public static final int ROWS = 24;

    public static String day(int number) {
        return LocalDate.of(2024, 1, 27).plusDays(number).toString();
    }

    public Path partition(int day) {
        return folder.resolve("data/day=" + day(day));
    }

    public void add(int from, int to) throws IOException {
        for (int day = from; day <= to; day++) {
            write(day, day, "best");
        }
    }

    /** One row lacks its x, one its weight and one its shop, and one weighs nothing. A third have the given brand. */
    public void write(int day, int seed, String brand) throws IOException {
        Random random = new Random(seed);
        List<String> lines = new ArrayList<>(List.of("id,y,x,brand,shop,w,hour"));
        for (int i = 0; i < ROWS; i++) {
            double x = random.nextGaussian();
            lines.add(String.format(
                    Locale.ROOT,
                    "%d,%.4f,%s,%s,%s,%s,%d",
                    100 * day + i,
                    day + 2 * x + i % 3 + random.nextGaussian(),
                    i == 0 ? "" : String.format(Locale.ROOT, "%.4f", x),
                    List.of("best", "cheap", brand).get(i % 3),
                    i == 3 ? "" : "s" + i % 2,
                    i == 1 ? "" : i == 2 ? "0" : 1 + random.nextInt(3),
                    24 * day + i));
        }
        // A new name, since a rewritten file could have the size and the time of the old one.
        remove(day);
        Files.write(Files.createDirectories(partition(day)).resolve(seed + ".csv"), lines);
    }

    public void remove(int day) throws IOException {
        FileUtils.deleteDirectory(partition(day).toFile());
    }

    public Regression job(String formula, String keys) {
        return Regression.parse(keys).option("formula", formula).withData(folder + "/data");
    }

    /** Runs with the state, compares with a fit from scratch, and checks how many days were read and reused. */
    public LinearModel refit(Regression job, int read, int reused) {
        LinearModel model = job.withState(folder + "/state").fit(spark());
        assertSame(model, job.fit(spark()));
        assertThat(List.of(model.summary().get(0, "rows_read"), model.summary().get(0, "rows_reused")))
                .as("rows read and reused")
                .containsExactly((long) read * ROWS, (long) reused * ROWS);
        return model;
    }

    public static void assertSame(LinearModel model, LinearModel scratch) {
        Expect.sameCoefficients(model.coefficients(), scratch.coefficients(), 9);
        for (String column : List.of("nobs", "rows_dropped", "rows_zero_weight", "rows_held_out")) {
            assertThat(model.summary().get(0, column))
                    .as(column)
                    .isEqualTo(scratch.summary().get(0, column));
        }
        for (String name : List.of("holdout", "backtest")) {
            if (scratch.tables().containsKey(name)) {
                assertSame(model.table(name), scratch.table(name));
            }
        }
    }

    public static void assertSame(Table actual, Table expected) {
        assertThat(actual.columns()).isEqualTo(expected.columns());
        assertThat(actual.size()).isEqualTo(expected.size());
        IntStream.range(0, expected.size())
                .forEach(i -> expected.columns().forEach(column -> {
                    String name = column.name();
                    if (column.type() == Table.Type.NUMBER) {
                        Expect.digits(name, actual.number(i, name), expected.number(i, name), 8);
                    } else {
                        assertThat(actual.get(i, name)).as(name).isEqualTo(expected.get(i, name));
                    }
                }));
    }
}
