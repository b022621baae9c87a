package io.plumbline;

import static io.plumbline.testing.Sparks.spark;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.table.Table;
import io.plumbline.testing.Expect;
import io.plumbline.testing.Sparks;
import io.plumbline.testing.Sweep;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A small file gives the same model in process as on Spark. */
class EnginesTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        minutes ~ km * bike + wet + day                       | diagnostics = true, covariance = HC3, weights = w
        log(minutes) ~ ns(km, df = 3) + effort + climb        | cluster = RIDER, holdout = 0.2, unseen-levels = missing
        cbind(minutes, pulse) ~ poly(km, 2) + factor(part)    | cluster = w, solver = gram, refine = always
        minutes ~ km + wind + climb + bike                    | method = lasso, folds = part
        minutes ~ km + wind + I(2 * km) + bike                | method = stepwise, folds = 3, split-key = id
        """)
    @Sweep(always = {1, 2})
    void everyTableIsTheSame(String formula, String keys) {
        assertSameOnBoth(Regression.parse(keys).option("formula", formula).withData(Sparks.RIDES));
    }

    @Test
    void soAreTimesMissingValuesAndTheWarningsAboutThem() throws IOException {
        String rows = IntStream.range(0, 2500)
                .mapToObj(i -> i % 7 + ",5;2024-03-" + (10 + i % 20) + " 0" + i % 10 + ":30:00;"
                        + (i % 9 == 0 ? "n/a" : "é" + i % 3) + ";" + (i % 11 == 0 ? "oops" : i % 13))
                .collect(joining("\n", "y;time;level;x\n", "\n"));
        Path file = Files.writeString(folder.resolve("data.csv"), rows);

        LinearModel model = assertSameOnBoth(Regression.of("y ~ hour(time) + level + x")
                .withData(file.toString())
                .withDiagnostics()
                .option("data.bad-rows", "drop"));

        assertThat(model.warnings()).anyMatch(warning -> warning.startsWith("228 bad rows"));
    }

    @Test
    void aMistypedColumnFailsWithoutSpark() {
        Expect.refusal(
                () -> Regression.of("minutes ~ bkie").withData(Sparks.RIDES).fit(Sparks::never), "Did you mean 'bike'");
    }

    @Test
    void aModelIsPublishedWithoutSpark() {
        Regression job = Regression.of("minutes ~ km")
                .withData(Sparks.RIDES)
                .withOutput(folder + "/model", true)
                .option("report", true);
        job.fit(Sparks::never);

        LinearModel model = job.option("gates.drift.max", 0).fit(Sparks::never);

        assertThat(LinearModel.load(spark(), folder + "/model").tables()).isEqualTo(model.tables());
        assertThat(folder.resolve("model/report.html")).content().doesNotContain("on Spark");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "engine = spark",
                "data.query = \"select * from data\"",
                "holdout = \"km > 9\"",
                "data.options.comment = \"#\""
            })
    @Sweep(always = {1, 2})
    void whatNeedsSparkGetsIt(String keys) {
        LinearModel model = Regression.parse(keys)
                .option("formula", "minutes ~ km")
                .withData(Sparks.RIDES)
                .fit(Sparks::spark);

        assertThat(model.summary().text(0, "engine")).isEqualTo("spark");
    }

    @CanIgnoreReturnValue
    private static LinearModel assertSameOnBoth(Regression job) {
        LinearModel local = job.fit(Sparks::never);
        LinearModel remote = job.fit(spark());

        assertThat(local.summary().text(0, "engine")).isEqualTo("in-process");
        assertThat(local.input()).isEqualTo(remote.input());
        assertThat(local.tableNames()).isEqualTo(remote.tableNames());
        remote.tables().forEach((name, expected) -> {
            Table actual = local.table(name);
            assertThat(actual.columns()).isEqualTo(expected.columns());
            assertThat(actual.size()).isEqualTo(expected.size());
            for (int i = 0; i < expected.size(); i++) {
                for (String column : expected.columnNames()) {
                    if (expected.get(i, column) instanceof Double number) {
                        // Clusters are added up in another order.
                        Expect.digits(name + "." + column, actual.number(i, column), number, 10);
                    } else if (!List.of("engine", "reader").contains(column)) {
                        assertThat(actual.get(i, column))
                                .as("%s.%s", name, column)
                                .isEqualTo(expected.get(i, column));
                    }
                }
            }
        });
        return local;
    }
}
