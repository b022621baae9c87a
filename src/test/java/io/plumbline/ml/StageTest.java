package io.plumbline.ml;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static io.plumbline.testing.Sparks.rides;
import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.plumbline.Regression;
import io.plumbline.testing.Expect;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.nio.file.Path;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the stage does where MLlib has nothing to compare with. */
class StageTest {
    /** Saved by the first release: minutes on a vector of km and wind, fitted on the generated rides. */
    private static final String FIRST_RELEASE = "src/test/resources/ml/first-release";

    @Test
    void aPipelineOfTheFirstReleaseLoadsAndItsProgramsLink() throws Throwable {
        spark();
        PipelineModel loaded = PipelineModel.load(FIRST_RELEASE);
        LinearRegressionModel model = (LinearRegressionModel) loaded.stages()[1];
        assertThat(model.getMaxIter()).isEqualTo(100);
        assertThat(loaded.transform(rides()).first().<Double>getAs("prediction"))
                .isCloseTo(
                        Regression.of("minutes ~ km + wind")
                                .fit(rides())
                                .predict(rides())
                                .first()
                                .<Double>getAs("prediction"),
                        within(1e-10));

        var summary = (LinearRegressionSummary) MethodHandles.publicLookup()
                .findVirtual(
                        LinearRegressionModel.class, "summary", MethodType.methodType(LinearRegressionSummary.class))
                .invoke(model);
        assertThat(summary.degreesOfFreedom()).isEqualTo(rides().count() - 3);
        assertThatThrownBy(summary::residuals).hasMessageContainingAll("loaded", "evaluate");
    }

    @Test
    void aSavedStageShowsTheFirstReleaseOnlyParametersThatItKnows(@TempDir Path folder) throws IOException {
        spark();
        new LinearRegression().setMaxIter(3).setRegParam(1).save(folder + "/stage");
        JsonNode saved = metadata(folder + "/stage");
        assertThat(saved.get("paramMap").fieldNames()).toIterable().containsExactly("regParam");
        assertThat(saved.get("defaultParamMap"))
                .isEqualTo(metadata(FIRST_RELEASE + "/stages/1_*").get("defaultParamMap"));
        assertThat(LinearRegression.load(folder + "/stage").getMaxIter()).isEqualTo(3);
    }

    private static JsonNode metadata(String stage) throws IOException {
        return new ObjectMapper()
                .readTree(spark().read().text(stage + "/metadata").first().getString(0));
    }

    @Test
    void theHuberLossIsRefusedByName() {
        LinearRegression stage = new LinearRegression().setFormula("minutes ~ km");
        Expect.refusal(() -> stage.fit(rides(), stage.loss().w("huber")), "huber", "squaredError");
    }

    @Test
    void groupsAreRefusedWithAFixThatWorks() {
        LinearRegression stage = new LinearRegression().setFormula("minutes ~ km");
        Expect.refusal(() -> stage.setOptions("by = area").fit(rides()), "one model", "factor(g) * x", "withGroups");

        stage.setOptions("").setFormula("minutes ~ factor(area) * km");
        assertThat(stage.fit(rides()).numFeatures()).isEqualTo(5);
    }

    @Test
    void theSummaryOfAFormulaIsOfTheRowsThatWereFitted() {
        LinearRegressionModel model = new LinearRegression()
                .setFormula("log(minutes) ~ km + climb")
                .setOptions(
                        "weights = w, holdout = \"id > 90\", data.query = \"select *, 1 as one from data where id > 9\"")
                .fit(rides());
        LinearRegressionSummary training = model.summary();
        LinearRegressionSummary same = model.evaluate(rides().where("id > 9 and id <= 90"));
        assertThat(same.numInstances()).isEqualTo(training.numInstances());
        assertThat(same.meanSquaredError()).isCloseTo(training.meanSquaredError(), within(1e-12));
        assertThat(same.meanAbsoluteError()).isCloseTo(training.meanAbsoluteError(), within(1e-12));
        assertThat(training.residuals().count()).isEqualTo(81);
        assertThat(training.labelCol()).isEqualTo("log(minutes)");
    }

    @Test
    void statisticsFollowTheSettingsOfTheSession() {
        SparkSession legacy = spark().newSession();
        legacy.conf().set("spark.sql.ansi.enabled", false);
        legacy.conf().set("spark.sql.legacy.timeParserPolicy", "LEGACY");
        legacy.conf().set("spark.sql.codegen.wholeStage", false);
        // Only the legacy parser reads a date that other text follows.
        Dataset<Row> rows = legacy.range(40)
                .selectExpr("id as x", "sin(id) as y", "if(id % 2 = 0, '2020-01-05', '2020-01-05 noon') as day")
                .where("to_date(day, if(x < 0, 'yyyy', 'yyyy-MM-dd')) is not null");
        LinearRegressionModel model = new LinearRegression().setFormula("y ~ x").fit(rows);
        assertThat(model.evaluate(rows).numInstances())
                .isEqualTo(rows.collectAsList().size())
                .isEqualTo(40);
    }

    @Test
    void aRedefiningQueryIsReplayedOnRequest() {
        LinearRegressionModel model = new LinearRegression()
                .setFormula("minutes ~ km")
                .setOptions("data.query = \"select minutes, km - 12 as km from data\"")
                .setReplayQuery(true)
                .fit(rides());
        double mse = model.summary().meanSquaredError();
        assertThat(model.evaluate(rides()).meanSquaredError()).isCloseTo(mse, within(1e-9));
        assertThat(model.summary()
                        .residuals()
                        .selectExpr("avg(residuals * residuals)")
                        .first()
                        .getDouble(0))
                .isCloseTo(mse, within(1e-9));
    }

    @Test
    void predictDoesWithoutMllibsBlas() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .haveNameMatching("org.apache.spark.ml.linalg.BLAS.?")
                .check(new ClassFileImporter().importClasses(LinearRegressionModel.class));
    }

    @Test
    void aFittedModelCanBeSentToExecutors() {
        LinearRegressionModel model =
                new LinearRegression().setFormula("minutes ~ km").fit(rides());
        assertThat(SerializationUtils.roundtrip(model).predict(Vectors.dense(2)))
                .isEqualTo(model.intercept() + 2 * model.linearModel().estimate("km"));
        assertThat(SerializationUtils.roundtrip(model.summary()).r2())
                .isEqualTo(model.summary().r2());
    }
}
