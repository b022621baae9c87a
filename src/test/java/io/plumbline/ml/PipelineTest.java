package io.plumbline.ml;

import static io.plumbline.testing.Sparks.rides;
import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.Regression;
import io.plumbline.testing.Expect;
import io.plumbline.testing.Sweep;
import io.plumbline.testing.Thorough;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.evaluation.RegressionEvaluator;
import org.apache.spark.ml.feature.RFormula;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import scala.jdk.javaapi.CollectionConverters;

class PipelineTest {
    @Test
    void agreesWithMllibOnSparseVectorsWithNames() {
        Dataset<Row> source = rides().selectExpr("minutes", "km", "w", "concat('r', rider) rider");
        Dataset<Row> data =
                new RFormula().setFormula("minutes ~ km + rider").fit(source).transform(source);
        assertThat(data.first().<Object>getAs("features")).isInstanceOf(SparseVector.class);

        LinearRegressionModel ours = new LinearRegression().setWeightCol("w").fit(data);
        var theirs = new org.apache.spark.ml.regression.LinearRegression()
                .setWeightCol("w")
                .fit(data);
        assertThat(ours.coefficients().toArray())
                .containsExactly(theirs.coefficients().toArray(), within(1e-9));
        assertThat(ours.intercept()).isCloseTo(theirs.intercept(), within(1e-9));
        assertThat(ours.summary().pValues()).containsExactly(theirs.summary().pValues(), within(1e-9));
        assertThat(ours.summary().rootMeanSquaredError())
                .isCloseTo(theirs.summary().rootMeanSquaredError(), within(1e-9));
        assertThat(ours.transform(data).first().<Double>getAs("prediction"))
                .isCloseTo(theirs.transform(data).first().<Double>getAs("prediction"), within(1e-9));
        assertThat(ours.linearModel().uncertainty().terms()).contains("km", "rider_r7");
    }

    @ParameterizedTest
    @CsvSource({"0, true", "0.4, true", "1, true", "0.4, false"})
    @Sweep(always = 2)
    void penaltiesMeanWhatTheyDoInMllib(double share, boolean standardize) {
        Dataset<Row> data = new VectorAssembler()
                .setInputCols(new String[] {"km", "wind", "rider"})
                .setOutputCol("features")
                .transform(rides())
                .withColumnRenamed("minutes", "label");
        var theirs = new org.apache.spark.ml.regression.LinearRegression()
                .setRegParam(1.5)
                .setElasticNetParam(share)
                .setStandardization(standardize)
                .setTol(1e-14)
                .fit(data);
        LinearRegressionModel ours = new LinearRegression()
                .setRegParam(1.5)
                .setElasticNetParam(share)
                .setStandardization(standardize)
                .setTol(1e-14)
                .fit(data);
        assertThat(ours.coefficients().toArray())
                .containsExactly(theirs.coefficients().toArray(), within(1e-5));
    }

    @Test
    void aSavedPipelineKeepsItsInference(@TempDir Path folder) throws IOException {
        Pipeline pipeline = new Pipeline().setStages(new PipelineStage[] {
            new VectorAssembler().setInputCols(new String[] {"km", "wind"}).setOutputCol("x"),
            new LinearRegression()
                    .setFeaturesCol("x")
                    .setLabelCol("minutes")
                    .setPredictionCol("guess")
                    .setOptions("covariance = HC3")
        });
        // Saving needs a running session, and this test may be the first.
        pipeline.write().session(spark()).save(folder.resolve("unfitted").toString());
        PipelineModel fitted =
                Pipeline.load(folder.resolve("unfitted").toString()).fit(rides());
        fitted.save(folder.resolve("fitted").toString());
        PipelineModel loaded = PipelineModel.load(folder.resolve("fitted").toString());

        assertThat(loaded.transform(rides()).select("guess").collectAsList())
                .isEqualTo(fitted.transform(rides()).select("guess").collectAsList());
        Expect.sameCoefficients(
                ((LinearRegressionModel) loaded.stages()[1]).linearModel().coefficients(),
                Regression.of("minutes ~ km + wind")
                        .option("covariance", "HC3")
                        .fit(rides())
                        .coefficients(),
                12);
    }

    @Test
    @Thorough
    void aCrossValidatorChoosesAmongFormulas() {
        LinearRegression regression = new LinearRegression();
        var formulas = CollectionConverters.asScala(List.of("minutes ~ wind", "minutes ~ km + bike", "minutes ~ 1"));
        CrossValidatorModel best = new CrossValidator()
                .setEstimator(regression)
                .setEvaluator(new RegressionEvaluator().setLabelCol("minutes"))
                .setEstimatorParamMaps(new ParamGridBuilder()
                        .addGrid(regression.formula(), formulas)
                        .build())
                .setNumFolds(2)
                .fit(rides());
        assertThat(((LinearRegressionModel) best.bestModel()).linearModel().formula())
                .isEqualTo("minutes ~ km + bike");
    }

    @Test
    void refusesWhatMllibRefuses() {
        Expect.refusal(() -> new LinearRegression().setFeaturesCol("km").fit(rides()), "does not hold vectors");
        Expect.refusal(
                () -> new LinearRegression()
                        .setFormula("minutes ~ km")
                        .setPredictionCol("wind")
                        .fit(rides()),
                "already exists");
    }
}
