package io.plumbline;

import static io.plumbline.testing.Sparks.spark;
import static io.plumbline.testing.Sparks.uniform;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.table.Table;
import io.plumbline.testing.Expect;
import io.plumbline.testing.Panels;
import io.plumbline.testing.Sparks;
import io.plumbline.testing.Sweep;
import io.plumbline.testing.Thorough;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Partitions, 64-bit keys and a state leave the answers as they are in process, where R has checked them. */
class PanelsOnSparkTest {
    @TempDir
    Path folder;

    private static Dataset<Row> panel() {
        return spark().read().option("header", true).option("inferSchema", true).csv(Panels.PANEL);
    }

    /** With 150 lags, no partition has a whole window. */
    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
        drift ~ x + shift                  # time = tick, covariance = newey-west
        drift ~ x | name + firm            # time = tick, covariance = newey-west, lags = 150
        y ~ x | worker + firm:day | d ~ z  # time = tick, cluster = [worker, year, shift], weights = w
        """)
    @Sweep(always = 3)
    void partitionsChangeNothing(String formula, String keys) {
        LinearModel whole = Panels.fit(formula, keys);
        LinearModel cut = Regression.parse(keys).option("formula", formula).fit(Sparks.spread(panel(), 5));

        Expect.sameCoefficients(cut.coefficients(), whole.coefficients(), 9);
        assertThat(cut.warnings()).isEqualTo(whole.warnings());
        for (int lag = 0; lag < 40; lag++) {
            Expect.digits(
                    "lag " + lag,
                    cut.table("autocorrelation").number(lag, "autocorrelation"),
                    whole.table("autocorrelation").number(lag, "autocorrelation"),
                    7);
        }
    }

    /** One sum for each of so many times is more than a task keeps in memory. */
    @Test
    @Thorough
    void aGroupsSumsByTimeMaySpillToDisk() {
        Dataset<Row> rows =
                Sparks.range(70_000, 2, "1 as g", "id * 7919 % 65521 as t", uniform(1) + " as x", uniform(2) + " as y");
        Regression job = Regression.parse("time = t, covariance = newey-west").option("formula", "y ~ x");
        Table whole = job.fit(rows).coefficients();
        Row slope = job.withGroups("g")
                .fit(rows)
                .dataset(spark(), "coefficients")
                .where("term = 'x'")
                .first();

        Expect.digits("x", slope.<Double>getAs("std_error"), whole.number(1, "std_error"), 10);
    }

    /** Two neighbouring badges are the same double. */
    @Test
    @Thorough
    void keysOf64BitsAreExact() throws IOException {
        LinearModel small = Panels.fit("y ~ x | worker + firm", "");
        double[] expected =
                Panels.numbers(Panels.predict(small.predictor(), Panels.PANEL).rows(), "prediction");
        panel().write().parquet(folder + "/parquet");

        for (Map.Entry<String, String> input : Map.of(Panels.PANEL, "badge", folder + "/parquet", "factor(badge)")
                .entrySet()) {
            LinearModel model = Panels.job("y ~ x | " + input.getValue() + " + firm", "")
                    .withData(input.getKey())
                    .fit(Sparks::spark);
            Expect.sameCoefficients(model.coefficients(), small.coefficients(), 10);
            assertThat(model.table("effects").text(0, "level")).isEqualTo("9007199254741011");
            List<Row> rows = model.predictor()
                    .apply(
                            spark(),
                            Map.of(
                                    "data.path",
                                    input.getKey().equals(Panels.PANEL) ? folder + "/parquet" : Panels.PANEL))
                    .rows()
                    .select("prediction")
                    .collectAsList();
            for (int i = 0; i < expected.length; i++) {
                Expect.digits("row " + i, rows.get(i).getDouble(0), expected[i], 10);
            }
        }
        Expect.refusal(
                () -> Panels.job("y ~ x | badge", "data.types.badge = number").fit(Sparks::spark),
                "data.types.badge = text");
        Expect.sameCoefficients(
                Panels.fit("y ~ x | badge + firm", "data.types.badge = text").coefficients(), small.coefficients(), 10);
    }

    @Test
    void aStateServesInstruments() throws IOException {
        List<String> lines = Files.readAllLines(Path.of(Panels.PANEL));
        Path data = Files.createDirectory(folder.resolve("data"));
        String formula = "y ~ x | d ~ z + shift";
        Regression job = Panels.job(formula, "").withData(data.toString()).withState(folder + "/state");
        Files.write(data.resolve("a.csv"), lines.subList(0, 201));
        job.fit(spark());
        lines.subList(1, 201).clear();
        Files.write(data.resolve("b.csv"), lines);
        LinearModel updated = job.fit(spark());

        assertThat(updated.summary().number(0, "rows_reused")).isEqualTo(200);
        Expect.sameCoefficients(updated.coefficients(), Panels.fit(formula, "").coefficients(), 10);
    }
}
