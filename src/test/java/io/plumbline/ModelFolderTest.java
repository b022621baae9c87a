package io.plumbline;

import static io.plumbline.testing.Sparks.rides;
import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.internal.common.Location;
import io.plumbline.testing.Expect;
import io.plumbline.testing.Thorough;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelFolderTest {
    private static final Regression SIMPLE = Regression.of("minutes ~ km");

    @TempDir
    Path folder;

    private Path saved() {
        Path model = folder.resolve("a model [1]");
        SIMPLE.option("out", model.toString()).fit(rides());
        return model;
    }

    @Test
    void aLoadedModelIsTheOneThatWasSaved() {
        LinearModel model = Regression.of("log(minutes) ~ poly(km, 2) * bike + ns(wind, df = 3) + I(2 * km)")
                .option("covariance", "HC2")
                .option("observations", true)
                .option("out", folder.resolve("first").toString())
                .fit(rides());
        model.save(spark(), folder.resolve("second").toString(), false);
        LinearModel loaded = LinearModel.load(spark(), folder.resolve("second").toString());

        assertThat(loaded.tables()).isEqualTo(model.tables());
        assertThat(loaded.predictor().withIntervals().apply(rides()).rows().collectAsList())
                .isEqualTo(
                        model.predictor().withIntervals().apply(rides()).rows().collectAsList());
        assertThat(loaded.dataset(spark(), "observations").count()).isEqualTo(240);
        assertThat(spark().read()
                        .parquet(folder.resolve("second/coefficients").toString())
                        .collectAsList())
                .isEqualTo(model.dataset(spark(), "coefficients").collectAsList());
    }

    @Test
    @Thorough
    void aNameMayHaveColons() {
        Path out = folder.resolve("run [1] 03:15/2024-01-31T03:15:00");
        Regression job = SIMPLE.option("out", out.toString()).option("overwrite", true);
        job.option("observations", true).option("report", true).fit(rides());
        assertThat(LinearModel.load(spark(), out.toString())
                        .dataset(spark(), "observations")
                        .count())
                .isEqualTo(240);
        job.option("by", "area").fit(rides());
        assertThat(LinearModel.load(spark(), out.toString()).predict(rides()).count())
                .isEqualTo(240);
        assertThat(out.getParent().toFile().list()).containsExactly("2024-01-31T03:15:00");

        for (String relative : List.of("2024-01-31T03:15:00", "model:v1", "model:v1/a")) {
            assertThat(Location.of(new Configuration(), relative))
                    .hasToString(Path.of(relative).toAbsolutePath().toString());
        }
    }

    @Test
    void onlyAModelIsReplacedAndOnlyWhenAsked() throws IOException {
        Path model = saved();
        Regression again = Regression.of("minutes ~ wind").option("out", model.toString());
        Expect.refusal(() -> again.fit(rides()), "already exists", "--overwrite");
        again.option("overwrite", true).fit(rides());
        assertThat(LinearModel.load(spark(), model.toString()).formula()).isEqualTo("minutes ~ wind");

        Files.writeString(model.resolve("notes.txt"), "mine");
        Expect.refusal(() -> again.option("overwrite", true).fit(rides()), "notes.txt");
        Expect.refusal(
                () -> again.option("overwrite", true)
                        .option("out", folder.toString())
                        .fit(rides()),
                "is not a Plumbline model");
        Expect.refusal(
                () -> again.option("out", model.resolve("notes.txt/x").toString())
                        .fit(rides()),
                "is a file");
        assertThat(model.resolve("notes.txt")).hasContent("mine");
    }

    @Test
    void theInputIsNeverReplacedOrPolluted() throws IOException {
        Path model = saved();
        Path link = Files.createSymbolicLink(folder.resolve("link"), model);
        Regression circular =
                Regression.of("estimate ~ 1").option("overwrite", true).option("out", link.toString());
        Expect.refusal(
                () -> circular.option("data.path", model.resolve("coefficients").toString())
                        .fit(spark()),
                "holds the input");
        Expect.refusal(
                () -> circular.fit(
                        spark().read().parquet(link.resolve("coefficients").toString())),
                "holds the input");
        Expect.refusal(
                () -> circular.option("data.path", link.resolve("coefficients").toString())
                        .option("out", model.resolve("coefficients/m").toString())
                        .fit(spark()),
                "inside the input");
    }

    @Test
    void aFailedFitWritesNothing() {
        Expect.refusal(
                () -> Regression.of("minutes ~ log(copies)")
                        .option("out", folder.resolve("new/model").toString())
                        .fit(rides()),
                "infinite");
        assertThat(folder).isEmptyDirectory();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        "format_version" : 1 | "format_version" : 99 | newer than the 2
        "intercept" : true   | "intercept" : false   | was changed
        "design" : {         | "design" : [          | not valid JSON
        """)
    void anAlteredManifestIsRefused(String from, String to, String message) throws IOException {
        Path manifest = saved().resolve("model.json");
        Files.writeString(manifest, Files.readString(manifest).replace(from, to));
        Expect.refusal(() -> LinearModel.load(spark(), manifest.getParent().toString()), message);
    }

    @Test
    void aDamagedOrMissingFileIsRefused() throws IOException {
        Path model = saved();
        Path estimates = model.resolve("_estimates/part-00000.parquet");
        byte[] bytes = Files.readAllBytes(estimates);
        bytes[100] ^= 1;
        Files.write(estimates, bytes);
        Expect.refusal(() -> LinearModel.load(spark(), model.toString()), "damaged", "_estimates");
        Files.delete(model.resolve("summary/part-00000.parquet"));
        Expect.refusal(() -> LinearModel.load(spark(), model.toString()), "damaged", "summary", "missing");
        Expect.refusal(() -> LinearModel.load(spark(), folder.toString()), "no model at");
    }
}
