package io.plumbline;

import static io.plumbline.testing.Sparks.rides;
import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.ml.LinearRegression;
import io.plumbline.ml.LinearRegressionModel;
import io.plumbline.testing.Expect;
import io.plumbline.testing.FixtureFileSystem;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What format version 1 stored, in {@code formats/1}. Every release must open it, so it is never written again. A new
 * version gets a folder of its own, from {@link #main}.
 */
class StoredFormatsTest {
    private static final Path FIRST = Path.of("src/test/resources/formats/1");

    private static final Regression MODEL = Regression.parse("""
            formula = "log(minutes) ~ poly(km, 2) + ns(wind, df = 2) + bs(w, df = 4) + scale(pulse) + bike * wet + effort + I(day - mean(day)) + I(2 * km)"
            factors { bike.contrasts = sum, effort.scores = [low, medium, high] }
            covariance = HC1, observations = true, report = true, holdout = 0.2, data.path = "fixture:/r/rides.csv"
            """);
    private static final Regression GROUPS =
            Regression.parse("formula = \"minutes ~ km + bike\", by = area, data.path = \"fixture:/r/rides.csv\"");
    private static final Regression STATE = Regression.parse(
            "formula = \"minutes ~ km * bike\", method = ridge, folds = 3, data.path = \"fixture:/r/rides.csv\"");

    public static void main(String[] folder) throws IOException {
        mountFixtures();
        MODEL.option("out", folder[0] + "/model").fit(spark());
        GROUPS.option("out", folder[0] + "/groups").fit(spark());
        STATE.option("state", folder[0] + "/state").fit(spark());
        pipeline().save(folder[0] + "/pipeline");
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

    @Test
    void modelsOpenWholeAndPredict() {
        Map.of("model", MODEL, "groups", GROUPS).forEach((name, job) -> {
            LinearModel stored = LinearModel.load(spark(), FIRST.resolve(name).toString());
            LinearModel fresh = job.fit(spark());
            assertThat(stored.tableNames())
                    .contains("coefficients", "summary", "anova")
                    .allSatisfy(table ->
                            assertThat(stored.dataset(spark(), table).columns()).isNotEmpty());
            assertThat(stored.toHtml()).contains("Coefficients");
            assertThat(column(stored.predictor().withIntervals().apply(rides()).rows(), "pred_high"))
                    .containsExactly(
                            column(
                                    fresh.predictor()
                                            .withIntervals()
                                            .apply(rides())
                                            .rows(),
                                    "pred_high"),
                            within(1e-9));
        });
    }

    @Test
    void theStateIsReusedAndNotRebuilt(@TempDir Path copy) throws IOException {
        FileUtils.copyDirectory(FIRST.resolve("state").toFile(), copy.toFile());
        LinearModel model = STATE.option("state", copy.toString()).fit(spark());
        assertThat(model.summary().number(0, "rows_reused")).isEqualTo(240);
        Expect.sameCoefficients(model.coefficients(), STATE.fit(spark()).coefficients(), 10);
    }

    @Test
    void thePipelineLoads() {
        PipelineModel stored = PipelineModel.load(FIRST.resolve("pipeline").toString());
        assertThat(column(stored.transform(rides()), "guess"))
                .containsExactly(column(pipeline().transform(rides()), "guess"), within(1e-9));
        assertThat(((LinearRegressionModel) stored.stages()[0]).summary().pValues())
                .hasSize(5);
    }

    private static double[] column(Dataset<Row> rows, String name) {
        return rows.orderBy("id").select(name).collectAsList().stream()
                .mapToDouble(row -> row.getDouble(0))
                .toArray();
    }
}
