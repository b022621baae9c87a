package io.plumbline;

import static io.plumbline.testing.Sparks.rides;
import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.testing.Sparks;
import io.plumbline.testing.Sweep;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.sql.types.Metadata;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Scoring is an expression on the caller's plan. */
class ScoringTest {
    @TempDir
    static Path folder;

    private static String files;

    @BeforeAll
    static void write() {
        files = folder.resolve("rides").toString();
        rides().coalesce(1).write().parquet(files);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"minutes ~ km + bike|", "cbind(minutes, pulse) ~ km|", "minutes ~ km|bike"})
    @Sweep(always = 1)
    void isLazyKeepsTheCallersColumnsAndScoresStreams(String formula, String by) throws Exception {
        Predictor predictor =
                Regression.of(formula).option("by", by).fit(rides()).predictor().withIntervals();

        Dataset<Row> explosive = rides().repartition(2)
                .where("assert_true(id < 0) is null")
                .groupBy("bike")
                .agg(functions.avg("km").as("km"));
        assertThat(predictor.apply(explosive).rows().columns()).contains("conf_low");

        Metadata note = Metadata.fromJson("{\"unit\": \"km\"}");
        Dataset<Row> data = spark().read().parquet(files).withMetadata("km", note);
        Dataset<Row> scored = predictor.apply(data).rows();
        assertThat(scored.schema().apply("km").metadata()).isEqualTo(note);
        Dataset<Row> some = scored.where(data.col("id").gt(7)).select(data.col("id"), scored.col("pred_low"));
        assertThat(some.queryExecution().executedPlan().toString())
                .contains("GreaterThan(id,7)")
                .doesNotContain("wind");

        String name = "scored_" + Math.abs((long) formula.hashCode());
        StreamingQuery stream = predictor
                .apply(spark().readStream().schema(data.schema()).parquet(files))
                .rows()
                .writeStream()
                .format("memory")
                .queryName(name)
                .option("checkpointLocation", folder.resolve(name).toString())
                .trigger(Trigger.AvailableNow())
                .start();
        stream.awaitTermination();
        assertThat(spark().table(name).collectAsList())
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(scored.collectAsList());
    }

    @Test
    void aPredictionThatIsNotReadIsNotComputed() {
        Dataset<Row> ids = Regression.of("minutes ~ km + bike")
                .fit(rides())
                .predict(spark().read().parquet(files))
                .select("id");
        assertThat(ids.queryExecution().executedPlan().toString()).doesNotContain("bike");
    }

    @Test
    void aRowIsCountedOnceHoweverItsResultsAreRead() {
        LinearModel model =
                Regression.of("minutes ~ km + miles + bike").fit(rides().selectExpr("*", "km / 1.609 as miles"));
        Predictions scored = model.predictor()
                .withUnseenLevelsMissing()
                .withIntervals()
                .apply(Sparks.range(10, 2, "id km", "id + 1 miles", "if(id < 3, 'tandem', 'city') bike"));
        assertThat(scored.rows()
                        .where("conf_low < conf_high and prediction > -1e9")
                        .selectExpr("prediction", "pred_high - pred_low", "conf_low")
                        .collectAsList())
                .hasSize(7);
        assertThat(scored.warnings())
                .satisfiesExactly(
                        unseen -> assertThat(unseen).startsWith("3 rows have a level"),
                        aliased -> assertThat(aliased).startsWith("7 rows are not estimable"));
    }

    @Test
    void rowsThatTheCallersPlanRemovesAreNeverScored() {
        Dataset<Row> known = Sparks.range(10, 2, "id", "id km", "if(id < 3, 'tandem', 'city') bike")
                .join(Sparks.range(7, 1, "9 - id * 1.0 as other"), functions.expr("id = other"));
        LinearModel model = Regression.of("minutes ~ km + bike").fit(rides());
        assertThat(model.predict(known).where("prediction > -1e9").collectAsList())
                .hasSize(7);
    }

    @Test
    void columnsThatDifferByCaseOrShareANameAreKept() {
        LinearModel model = Regression.of("minutes ~ km").fit(rides());
        Row row = model.predict(Sparks.range(1, 1, "5 KM", "2 km", "'a' `x.y`", "'b' `x.y`"))
                .first();
        assertThat(row.schema().fieldNames()).containsExactly("KM", "km", "x.y", "x.y", "prediction");
        assertThat(row.getDouble(4)).isCloseTo(model.estimate("(Intercept)") + 2 * model.estimate("km"), within(1e-10));
    }

    @Test
    void aModelWithNoPredictorsScoresEveryRow() {
        LinearModel model = Regression.of("minutes ~ 1").fit(rides());
        assertThat(model.predict(Sparks.range(2, 1, "id")).collectAsList())
                .extracting(row -> row.getDouble(1))
                .hasSize(2)
                .allSatisfy(value -> assertThat(value).isCloseTo(model.estimate("(Intercept)"), within(1e-10)));
    }

    /** The fit builds its design a block at a time, and prediction a row at a time. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "log(minutes) ~ poly(km, 2) * bike + offset(wind / 9)",
                "minutes ~ 0 + ordered(bike):wind + bike:factor(id %% 2) + ns(km, 3):wind"
            })
    void theTrainingRowsGiveBackTheFitsResidualsAndLeverages(String formula) {
        LinearModel model = Regression.of(formula).fit(rides());
        List<Row> sums = model.predictor()
                .withObserved()
                .withIntervals()
                .apply(rides())
                .rows()
                .selectExpr(
                        "sum(pow(observed - prediction, 2))",
                        "sum(1 / (pow((pred_high - prediction) / (conf_high - prediction), 2) - 1))")
                .collectAsList();
        assertThat(sums.get(0).getDouble(0)).isCloseTo(model.summary().number(0, "rss"), within(1e-8));
        assertThat(sums.get(0).getDouble(1)).isCloseTo(model.summary().number(0, "rank"), within(1e-8));
    }
}
