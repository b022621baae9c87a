package io.plumbline.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.plumbline.internal.engine.spark.Iterators;
import io.plumbline.internal.output.report.Csv;
import io.plumbline.internal.output.report.View;
import io.plumbline.testing.Sparks;
import io.plumbline.testing.Thorough;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommandLineTest {
    @TempDir
    Path folder;

    /** The figures are those that R prints for the first set. */
    @Test
    void printsASummaryLikeRs() {
        Plumb fit = Plumb.run(
                "fit",
                "--data",
                "data/anscombe.csv",
                "--formula",
                "y ~ x",
                "--set",
                "data.query=select * from data where `set` = 1");
        assertThat(fit.code()).isZero();
        assertThat(fit.err()).isEqualTo("read: UTF-8 text separated by ','\n");
        assertThat(fit.out().replaceAll(" +", " "))
                .contains("x 0.500091 0.11791 4.241 0.00217 **")
                .contains("Residual standard error: 1.237 on 9 degrees of freedom")
                .contains("Multiple R-squared: 0.6665, Adjusted R-squared: 0.6295")
                .contains("F-statistic: 17.99 on 1 and 9 DF, p-value: 0.00217");
    }

    @Test
    @Thorough
    void everyExampleRuns() throws IOException {
        try (Stream<Path> jobs = Files.walk(Path.of("jobs"))) {
            assertThat(jobs.filter(job -> job.toString().endsWith(".conf")).toList())
                    .isNotEmpty()
                    .allSatisfy(job -> {
                        Plumb fit = Plumb.run("fit", job, "--out", folder.resolve(job.getFileName()));
                        assertThat(fit.code()).as(fit.err()).isZero();
                        assertThat(Plumb.run("show", folder.resolve(job.getFileName()))
                                        .out())
                                .isEqualTo(fit.out());
                    });
        }
    }

    @Test
    void aFailingJobDoesNotStopTheOthers() throws IOException {
        Path bad = Files.writeString(folder.resolve("bad.conf"), "formula = y ~ x + z");
        Path good = Files.writeString(
                folder.resolve("good.conf"),
                "formula = \"y ~ x + I(2 * x)\"\ndata.path = nowhere",
                StandardCharsets.UTF_16);
        Plumb fit = Plumb.run(
                "fit", bad, folder.resolve("none.conf"), good, "--data", "data/anscombe.csv", "--format", "json");

        assertThat(fit.code()).isEqualTo(2);
        assertThat(fit.json())
                .extracting(line -> line.get("job").asText())
                .containsExactly(bad.toString(), folder.resolve("none.conf").toString(), good.toString());
        assertThat(fit.json().get(0).get("error").asText()).contains("double quotes");
        assertThat(fit.json().get(1).get("error").asText()).contains("no such job file");
        assertThat(fit.json().get(2).at("/coefficients/2/estimate").isNull()).isTrue();
        assertThat(fit.err()).contains("warning: " + good + ": Aliased").doesNotContain("\tat ");
    }

    @Test
    void predictsToTheScreenAndToParquet() {
        Path model = folder.resolve("model");
        Path out = folder.resolve("out");
        Plumb.run("fit", "--data", Sparks.RIDES, "--formula", "minutes ~ km + bike", "--out", model);
        JsonNode printed = Plumb.run(
                        "predict", "--model", model, "--data", Sparks.RIDES, "--intervals", "--format", "json")
                .json()
                .get(0)
                .get("predictions");
        assertThat(printed).hasSize(240);
        assertThat(printed.get(0).get("day").asText()).matches("202\\d-\\d\\d-\\d\\d");

        assertThat(Plumb.run("predict", "--model", model, "--data", Sparks.RIDES, "--intervals", "--out", out)
                        .code())
                .isZero();
        assertThat(Sparks.spark()
                        .read()
                        .parquet(out.toString())
                        .where("id = 1")
                        .first()
                        .<Double>getAs("pred_high"))
                .isEqualTo(printed.get(0).get("pred_high").asDouble());
        assertThat(Plumb.run("predict", "--model", model, "--data", Sparks.RIDES, "--out", out)
                        .err())
                .contains("--overwrite");
        assertThat(Plumb.run("predict", "--model", model, "--data", Sparks.RIDES, "--out", out, "--overwrite")
                        .code())
                .isZero();
        assertThat(Plumb.run("predict", "--model", model, "--data", Sparks.RIDES, "--out", model, "--overwrite")
                        .err())
                .contains("never replaced");

        Plumb unseen = Plumb.run(
                "predict",
                "--model",
                model,
                "--data",
                Sparks.RIDES,
                "--set",
                "data.query=select km, 'tandem' bike from data",
                "--format",
                "json");
        assertThat(unseen.code()).isEqualTo(2);
        assertThat(unseen.json())
                .singleElement()
                .satisfies(line -> assertThat(line.get("error").asText()).contains("'bike'", "'tandem'"));
    }

    @Test
    @Thorough
    void manyRowsArePrintedInOrder() {
        Dataset<Row> rows = Sparks.range(120_000, 3, "id");
        Iterator<Row> sliced = Iterators.inSlices(rows.javaRDD(), 120_000);
        for (long id = 0; id < 120_000; id++) {
            assertThat(sliced.next().getLong(0)).isEqualTo(id);
        }
        assertThat(sliced.hasNext()).isFalse();
    }

    @Test
    void csvKeepsTextAsText() {
        StringWriter text = new StringWriter();
        Csv.print(
                new PrintWriter(text),
                new View(
                        "t",
                        List.of("=a", "b"),
                        List.of(
                                Arrays.asList("=1+1", -2.5),
                                Arrays.asList("@x;\"y\"", null),
                                Arrays.asList("a,b", true))));
        assertThat(text).hasToString("'=a,b\n'=1+1,-2.5\n\"'@x;\"\"y\"\"\",\n\"a,b\",true\n");
    }

    @Test
    void theAdviceOnScoresWorksAsItIsPrinted() throws IOException {
        Path file = Files.writeString(folder.resolve("answers.csv"), "y,agrees\n1,no\n3,no\n6,yes\n8,yes\n");
        String advice = "factors.agrees.scores = { no = 0, yes = 1 }";

        assertThat(Plumb.run("fit", "--data", file, "--formula", "y ~ as.numeric(agrees)")
                        .err())
                .contains(advice);
        assertThat(Plumb.run(
                                "fit",
                                "--data",
                                file,
                                "--formula",
                                "y ~ as.numeric(agrees)",
                                "--set",
                                advice,
                                "--format",
                                "json")
                        .json()
                        .get(0)
                        .at("/coefficients/1/estimate")
                        .asDouble())
                .isCloseTo(5, within(1e-12));
    }

    @Test
    void aWrongFlagOrTableIsExplained() {
        assertThat(Plumb.run("fit", "--fromula", "y ~ x").err()).contains("--formula");
        assertThat(Plumb.run().code()).isEqualTo(2);
        assertThat(Plumb.run("fit", "--formula", "y ~ x").err()).contains("--data");
        assertThat(Plumb.run("fit", "--data", "data/anscombe.csv", "--formula", "y ~ x", "--table", "anvoa")
                        .err())
                .contains("Did you mean 'anova'");
    }
}
