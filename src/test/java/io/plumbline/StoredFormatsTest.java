package io.plumbline;

import static io.plumbline.testing.Sparks.rides;
import static io.plumbline.testing.Sparks.spark;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.plumbline.ml.LinearRegression;
import io.plumbline.ml.LinearRegressionModel;
import io.plumbline.testing.Answers;
import io.plumbline.testing.Expect;
import io.plumbline.testing.FixtureFileSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What each format version stored, in {@code formats/N}, and what the release that wrote it answered from it, in
 * {@code formats/N-answers}. Every release must open them, so they are never written again. {@link #main} recorded those
 * of version 1, on the classes of its release.
 */
class StoredFormatsTest {
    private static final Path FIRST = Path.of("src/test/resources/formats/1");

    private static final Path ANSWERS = Path.of("src/test/resources/formats/1-answers");
    private static final Regression MODEL = Regression.parse("""
            formula = "log(minutes) ~ poly(km, 2) + ns(wind, df = 2) + bs(w, df = 4) + scale(pulse) + bike * wet + effort + I(day - mean(day)) + I(2 * km)"
            factors { bike.contrasts = sum, effort.scores = [low, medium, high] }
            covariance = HC1, observations = true, report = true, holdout = 0.2, data.path = "fixture:/r/rides.csv"
            """);
    private static final Regression GROUPS =
            Regression.parse("formula = \"minutes ~ km + bike\", by = area, data.path = \"fixture:/r/rides.csv\"");
    private static final Regression STATE = Regression.parse(
            "formula = \"minutes ~ km * bike\", method = ridge, folds = 3, data.path = \"fixture:/r/rides.csv\"");

    /** Takes a version's number. Stores its folders unless they are there, and then records their answers. */
    public static void main(String[] version) throws IOException {
        mountFixtures();
        Path stored = FIRST.resolveSibling(version[0]);
        if (!Files.exists(stored)) {
            MODEL.option("out", stored + "/model").fit(spark());
            GROUPS.option("out", stored + "/groups").fit(spark());
            STATE.option("state", stored + "/state").fit(spark());
            pipeline().save(stored + "/pipeline");
        }
        Path answers = Files.createDirectory(FIRST.resolveSibling(version[0] + "-answers"));
        for (String name : List.of("model", "groups")) {
            LinearModel model = LinearModel.load(spark(), "fixture:/formats/" + version[0] + "/" + name);
            Files.writeString(answers.resolve(name + ".json"), Answers.of(model) + "\n");
            Files.write(answers.resolve(name + ".ser"), SerializationUtils.serialize(model));
        }
        Files.writeString(answers.resolve("state.json"), refit(stored, Files.createTempDirectory("state")) + "\n");
        Files.writeString(answers.resolve("pipeline.json"), guesses(stored) + "\n");
        spark().stop();
    }

    @BeforeAll
    static void mountFixtures() {
        spark().sparkContext().hadoopConfiguration().set("fs.fixture.impl", FixtureFileSystem.class.getName());
    }

    private static PipelineModel pipeline() {
        return new Pipeline()
                .setStages(new PipelineStage[] {
                    new LinearRegression().setFormula("minutes ~ km + bike").setPredictionCol("guess")
                })
                .fit(rides());
    }

    @ParameterizedTest
    @ValueSource(strings = {"model", "groups"})
    void aModelOpensWholeAndPredicts(String name) throws IOException {
        LinearModel stored = LinearModel.load(spark(), FIRST.resolve(name).toString());

        assertAsRecorded(Answers.of(stored), name);
        assertThat(stored.toHtml()).contains("Coefficients");
    }

    @ParameterizedTest
    @ValueSource(strings = {"model", "groups"})
    void aSerializedModelOpensWholeAndCanBeSerializedAgain(String name) throws IOException {
        LinearModel stored = SerializationUtils.deserialize(Files.readAllBytes(ANSWERS.resolve(name + ".ser")));

        assertAsRecorded(Answers.of(SerializationUtils.roundtrip(stored)), name);
    }

    /** Version 2 is that of groups with their own designs, and of families. {@link SecondVersion} recorded it. */
    @ParameterizedTest
    @ValueSource(strings = {"groups", "family"})
    void aModelOfTheSecondVersionOpensWholeAndPredicts(String name) throws IOException {
        LinearModel stored = LinearModel.load(spark(), SecondVersion.STORED + name);

        assertSame(
                name,
                Answers.of(stored),
                new ObjectMapper().readTree(SecondVersion.answers(name).toFile()));
    }

    static final class SecondVersion {
        static final String STORED = "src/test/resources/formats/2/";

        private static final Map<String, Regression> JOBS = Map.of(
                "groups",
                GROUPS.option("formula", "minutes ~ ns(km, df = 2) + bike").option("covariance", "HC1"),
                "family",
                Regression.parse("""
                        formula = "tyre ~ poly(km, 2) + climb + bike + offset(wind / 10)", family = binomial, link = probit
                        diagnostics = true, holdout = 0.2, tables = [anova], data.path = "fixture:/r/rides.csv"
                        """));

        static Path answers(String name) {
            return Path.of("src/test/resources/formats/2-answers", name + ".json");
        }

        /** Takes the name of a model that is not stored yet. */
        public static void main(String[] name) throws IOException {
            mountFixtures();
            requireNonNull(JOBS.get(name[0])).option("out", STORED + name[0]).fit(spark());
            Files.writeString(answers(name[0]), Answers.of(LinearModel.load(spark(), STORED + name[0])) + "\n");
            spark().stop();
        }

        private SecondVersion() {}
    }

    /** Version 2 has absorbed effects too. {@link WithEffects} recorded them. */
    @Test
    void absorbedEffectsOpenWholeAndPredict() throws IOException {
        LinearModel stored = LinearModel.load(spark(), WithEffects.STORED);

        assertSame("effects", Answers.of(stored), new ObjectMapper().readTree(WithEffects.ANSWERS.toFile()));
    }

    static final class WithEffects {
        static final String STORED = "src/test/resources/formats/2/effects";
        static final Path ANSWERS = Path.of("src/test/resources/formats/2-answers/effects.json");

        public static void main(String[] unused) throws IOException {
            mountFixtures();
            Regression.of("minutes ~ km + wind | rider + bike:area")
                    .withClusters("rider", "part")
                    .withData("fixture:/r/rides.csv")
                    .withOutput(STORED, false)
                    .fit(spark());
            Files.writeString(ANSWERS, Answers.of(LinearModel.load(spark(), STORED)) + "\n");
            spark().stop();
        }

        private WithEffects() {}
    }

    @Test
    void theStateIsReusedAndNotRebuilt(@TempDir Path copy) throws IOException {
        JsonNode answers = refit(FIRST, copy);

        assertThat(answers.get("rows_reused").asInt()).isEqualTo(240);
        assertAsRecorded(answers, "state");
    }

    @Test
    void thePipelineLoads() throws IOException {
        assertAsRecorded(guesses(FIRST), "pipeline");
    }

    private static JsonNode refit(Path stored, Path copy) throws IOException {
        FileUtils.copyDirectory(stored.resolve("state").toFile(), copy.toFile());
        LinearModel model = STATE.option("state", copy.toString()).fit(spark());
        return new ObjectMapper()
                .valueToTree(Map.of(
                        "rows_reused", model.summary().number(0, "rows_reused"),
                        "coefficients", Answers.rows(model.dataset(spark(), "coefficients"))));
    }

    private static JsonNode guesses(Path stored) {
        PipelineModel pipeline = PipelineModel.load(stored.resolve("pipeline").toString());
        return new ObjectMapper()
                .valueToTree(Map.of(
                        "guesses",
                                Answers.rows(pipeline.transform(rides())
                                        .orderBy("id")
                                        .select("guess")),
                        "p_values",
                                ((LinearRegressionModel) pipeline.stages()[0])
                                        .summary()
                                        .pValues()));
    }

    private static void assertAsRecorded(JsonNode actual, String name) throws IOException {
        assertSame(
                name,
                actual,
                new ObjectMapper().readTree(ANSWERS.resolve(name + ".json").toFile()));
    }

    /** A later release may add columns, and round otherwise. */
    private static void assertSame(String where, JsonNode actual, JsonNode recorded) {
        if (recorded.isObject()) {
            recorded.properties()
                    .forEach(field ->
                            assertSame(where + "." + field.getKey(), actual.path(field.getKey()), field.getValue()));
        } else if (recorded.isArray()) {
            assertThat(actual).as(where).hasSameSizeAs(recorded);
            IntStream.range(0, recorded.size())
                    .forEach(i -> assertSame(where + "." + i, actual.get(i), recorded.get(i)));
        } else if (recorded.isNumber()) {
            Expect.digits(where, actual.asDouble(Double.NaN), recorded.asDouble(), 10);
        } else {
            assertThat(actual.asText()).as(where).isEqualTo(recorded.asText());
        }
    }
}
