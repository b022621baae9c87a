package io.plumbline.ml;

import static io.plumbline.testing.Sparks.range;
import static io.plumbline.testing.Sparks.spark;
import static io.plumbline.testing.Sparks.uniform;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.testing.Expect;
import io.plumbline.testing.Sweep;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The generalized stage against MLlib's own, on generated rows. */
class GeneralizedStageTest {
    private static Dataset<Row> training;
    private static Dataset<Row> others;

    @BeforeAll
    static void generate() {
        Dataset<Row> rows = new VectorAssembler()
                .setInputCols(new String[] {"a", "b"})
                .setOutputCol("features")
                .transform(range(
                                120,
                                1,
                                uniform(1) + " a",
                                uniform(2) + " b",
                                uniform(3) + " u",
                                uniform(4) + " / 10 o",
                                "double(1 + id % 4) w")
                        .selectExpr(
                                "*",
                                "double(floor(u * exp(1 + a))) count",
                                "(0.5 + u) * exp(a / 2) amount",
                                "round(w * u * (1 + a) / 2) / w share"));
        List<Row> all = rows.collectAsList();
        training = spark().createDataFrame(all.subList(0, 80), rows.schema()).coalesce(1);
        others = spark().createDataFrame(all.subList(80, 120), rows.schema()).coalesce(1);
    }

    private static void set(Params stage, String settings) {
        for (String setting : settings.split(" ", -1)) {
            String value = setting.substring(setting.indexOf('=') + 1);
            stage.set(
                    stage.getParam(setting.substring(0, setting.indexOf('='))),
                    value.equals("false")
                            ? (Object) false
                            : value.matches("[-\\d.]+") ? (Object) Double.valueOf(value) : value);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        true  | labelCol=count family=Poisson offsetCol=o weightCol=w linkPredictionCol=eta
        false | labelCol=share family=binomial link=probit weightCol=w
        true  | labelCol=amount family=gamma link=log fitIntercept=false offsetCol=o
        false | labelCol=amount family=tweedie variancePower=1.5 link=identity
        false | labelCol=count family=tweedie variancePower=1 linkPower=0.5
        false | labelCol=amount family=tweedie variancePower=2
        false | labelCol=amount regParam=0.3 offsetCol=o weightCol=w
        """)
    @Sweep(always = 3)
    void givesTheNumbersOfMllib(boolean onOtherRows, String settings) {
        var rival = new org.apache.spark.ml.regression.GeneralizedLinearRegression().setTol(1e-8);
        GeneralizedLinearRegression stage = new GeneralizedLinearRegression().setMaxIter(2);
        set(rival, settings);
        set(stage, settings);
        var theirs = rival.fit(training);
        GeneralizedLinearRegressionModel ours = stage.fit(training);

        same(ours.coefficients().toArray(), theirs.coefficients().toArray());
        same(
                new double[] {ours.intercept(), ours.predict(Vectors.dense(0.3, 0.6))},
                new double[] {theirs.intercept(), theirs.predict(Vectors.dense(0.3, 0.6))});
        same(ours.summary(), theirs.summary());
        if (stage.getRegParam() == 0) {
            same(ours.summary().coefficientStandardErrors(), theirs.summary().coefficientStandardErrors());
            same(ours.summary().tValues(), theirs.summary().tValues());
            same(ours.summary().pValues(), theirs.summary().pValues());
        }
        if (onOtherRows) {
            same(ours.evaluate(others), theirs.evaluate(others));
            assertThat(ours.transform(others).columns())
                    .isEqualTo(theirs.transform(others).columns());
            same(
                    values(ours.transform(others).select("prediction")),
                    values(theirs.transform(others).select("prediction")));
        }
        if (!stage.getLinkPredictionCol().isEmpty()) {
            same(
                    values(ours.transform(others).select("eta")),
                    values(theirs.transform(others).select("eta")));
            for (String type : List.of("deviance", "pearson", "working", "response")) {
                assertThat(ours.summary().residuals(type).columns())
                        .isEqualTo(theirs.summary().residuals(type).columns());
                same(
                        values(ours.summary().residuals(type)),
                        values(theirs.summary().residuals(type)));
            }
        }
    }

    @Test
    void hasEveryParameterOfMllibWithItsDefault() {
        var rival = new org.apache.spark.ml.regression.GeneralizedLinearRegression();
        GeneralizedLinearRegression stage = new GeneralizedLinearRegression();
        for (Param<?> param : rival.params()) {
            Param<Object> own = stage.getParam(param.name());
            if (rival.hasDefault(param)) {
                assertThat(stage.getOrDefault(own)).as(param.name()).isEqualTo(rival.getOrDefault(param));
            }
        }
        assertThatThrownBy(() -> stage.setFamily("normal")).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> stage.setVariancePower(0.5)).isInstanceOf(IllegalArgumentException.class);
    }

    /** The sums of {@code evaluate} and those of the fit share no code. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        binomial          | cbind(round(share * w), w - round(share * w)) ~ a + offset(b / 2)
        negative-binomial | I(count * count) ~ a + offset(log(w))
        """)
    @Sweep(always = 1)
    void evaluatingAFormulaOnItsTrainingRowsGivesTheFit(String family, String formula) {
        GeneralizedLinearRegressionModel model = new GeneralizedLinearRegression()
                .setFamily(family)
                .setFormula(formula)
                .setOffsetCol("o")
                .fit(training);
        same(statistics(model.evaluate(training)), statistics(model.summary()));
    }

    @Test
    void aPipelineSavesAndLoads(@TempDir Path folder) throws IOException {
        Dataset<Row> rows = training.select("count", "a", "o");
        GeneralizedLinearRegression stage = new GeneralizedLinearRegression()
                .setFormula("count ~ .")
                .setFamily("poisson")
                .setOffsetCol("o")
                .setLinkPredictionCol("eta");
        new Pipeline().setStages(new PipelineStage[] {stage}).save(folder + "/pipeline");
        PipelineModel fitted = Pipeline.load(folder + "/pipeline").fit(rows);
        fitted.save(folder + "/fitted");
        GeneralizedLinearRegressionModel first = (GeneralizedLinearRegressionModel) fitted.stages()[0];
        GeneralizedLinearRegressionModel loaded = SerializationUtils.clone((GeneralizedLinearRegressionModel)
                PipelineModel.load(folder + "/fitted").stages()[0]);

        assertThat(loaded.numFeatures()).as("the dot leaves out the offset").isEqualTo(1);
        assertThat(loaded.hasSummary()).isFalse();
        assertThat(statistics(loaded.summary())).isEqualTo(statistics(first.summary()));
        assertThat(loaded.transform(rows).collectAsList())
                .isEqualTo(first.transform(rows).collectAsList());
    }

    @Test
    void readsItsColumnsUnderOtherNames() {
        GeneralizedLinearRegressionModel model = new GeneralizedLinearRegression()
                .setLabelCol("count")
                .setFamily("poisson")
                .setOffsetCol("o")
                .fit(training);
        GeneralizedLinearRegressionModel moved =
                model.copy(new ParamMap().put(model.offsetCol(), "p")).setFeaturesCol("f");
        assertThat(values(
                        moved.transform(others.selectExpr("features f", "o p")).select("prediction")))
                .isEqualTo(values(model.transform(others).select("prediction")));
        Expect.refusal(() -> model.transform(others, new ParamMap().put(model.offsetCol(), "")), "offsetCol");
    }

    @Test
    void absorbedEffectsGiveTheStatisticsOfTheirDummies() {
        GeneralizedLinearRegression stage = new GeneralizedLinearRegression().setOffsetCol("o");
        GeneralizedLinearRegressionModel absorbed =
                stage.setFormula("amount ~ a | w").fit(training);
        GeneralizedLinearRegressionModel dummies =
                stage.setFormula("amount ~ a + factor(w)").fit(training);
        same(statistics(absorbed.summary()), statistics(dummies.summary()));
        Expect.refusal(() -> absorbed.predict(Vectors.dense(0.5)), "absorbed", "transform");

        LinearRegressionSummary within = new LinearRegression()
                .setFormula("amount ~ a | w")
                .fit(training)
                .evaluate(others);
        LinearRegressionSummary coded = new LinearRegression()
                .setFormula("amount ~ a + factor(w)")
                .fit(training)
                .evaluate(others);
        same(new double[] {within.r2(), within.r2adj()}, new double[] {coded.r2(), coded.r2adj()});
    }

    /** The fit drops the level whose counts are all zero, so even the training rows have an unseen level. */
    @Test
    void theOptionsCanMakeAnUnseenLevelMissing() {
        Dataset<Row> rows = training.selectExpr("if(w = 1, 0, count) count", "a", "w");
        GeneralizedLinearRegressionModel model = new GeneralizedLinearRegression()
                .setFamily("poisson")
                .setFormula("count ~ a | w")
                .setOptions("unseen-levels = missing")
                .fit(rows);
        assertThat(model.transform(rows).where("prediction is null").count()).isEqualTo(20);
        assertThat(model.evaluate(rows).deviance()).isCloseTo(model.summary().deviance(), within(1e-6));
    }

    @Test
    void instrumentsLeaveNoAic() {
        GeneralizedLinearRegressionModel model = new GeneralizedLinearRegression()
                .setFormula("amount ~ a | count ~ u")
                .fit(training);
        assertThatThrownBy(model.summary()::aic).hasMessageContaining("instruments");
        assertThatThrownBy(model.evaluate(others)::aic).hasMessageContaining("instruments");
    }

    @Test
    void refusesByName() {
        GeneralizedLinearRegression stage =
                new GeneralizedLinearRegression().setLabelCol("count").setFamily("poisson");
        Expect.refusal(() -> stage.setRegParam(0.1).fit(training), "regParam", "gaussian");
        Expect.refusal(() -> stage.setLinkPredictionCol("prediction").fit(training), "linkPredictionCol");
        Expect.refusal(
                () -> new LinearRegression()
                        .setLabelCol("count")
                        .setOptions("family = poisson")
                        .fit(training),
                "GeneralizedLinearRegression");
    }

    private static void same(
            GeneralizedLinearRegressionSummary ours,
            org.apache.spark.ml.regression.GeneralizedLinearRegressionSummary theirs) {
        same(statistics(ours), new double[] {
            (double) theirs.numInstances(),
            (double) theirs.rank(),
            (double) theirs.residualDegreeOfFreedom(),
            (double) theirs.residualDegreeOfFreedomNull(),
            theirs.deviance(),
            theirs.nullDeviance(),
            theirs.dispersion(),
            ifDefined(theirs::aic)
        });
    }

    private static double[] statistics(GeneralizedLinearRegressionSummary ours) {
        return new double[] {
            (double) ours.numInstances(),
            (double) ours.rank(),
            (double) ours.residualDegreeOfFreedom(),
            (double) ours.residualDegreeOfFreedomNull(),
            ours.deviance(),
            ours.nullDeviance(),
            ours.dispersion(),
            ifDefined(ours::aic)
        };
    }

    private static double ifDefined(DoubleSupplier statistic) {
        try {
            return statistic.getAsDouble();
        } catch (UnsupportedOperationException e) {
            return -1;
        }
    }

    private static double[] values(Dataset<Row> column) {
        return column.collectAsList().stream()
                .mapToDouble(row -> row.getDouble(0))
                .toArray();
    }

    private static void same(double[] ours, double[] theirs) {
        assertThat(ours).containsExactly(theirs, within(1e-6));
    }
}
