package io.plumbline;

import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.internal.estimate.Tuning;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TypedApiTest {
    private static final Regression BASE = Regression.of("minutes ~ km + bike");

    /** The figures are those that R prints for Anscombe's first set. */
    @Test
    void resultsAreRecords() {
        LinearModel model = Regression.of("y ~ x")
                .withData("data/anscombe.csv")
                .withQuery("select * from data where `set` = 1")
                .fit(spark());

        Coefficient slope = model.coefficient("x");
        assertThat(new double[] {
                    slope.estimate(),
                    slope.standardError(),
                    slope.statistic(),
                    slope.pValue(),
                    slope.confidenceLow(),
                    slope.confidenceHigh()
                })
                .containsExactly(new double[] {0.5001, 0.1179, 4.2415, 0.0022, 0.2334, 0.7668}, within(5e-5));
        assertThat(model.coefficientList()).extracting(Coefficient::term).containsExactly("(Intercept)", "x");
        Summary summary = model.statistics();
        assertThat(new double[] {
                    (double) summary.observations(),
                    summary.residualDegreesOfFreedom(),
                    summary.rSquared(),
                    summary.adjustedRSquared(),
                    summary.sigma(),
                    summary.statistic(),
                    summary.pValue(),
                    summary.logLikelihood(),
                    summary.aic(),
                    summary.bic()
                })
                .containsExactly(
                        new double[] {11, 9, 0.6665, 0.6295, 1.2366, 17.9899, 0.0022, -16.8407, 39.6814, 40.8751},
                        within(5e-5));
    }

    @Test
    void eachMethodSetsItsKey() {
        assertSets(
                BASE.with(Regression.Covariance.HC3)
                        .with(Regression.Solver.TSQR)
                        .withLevel(0.9),
                "covariance = HC3, solver = tsqr, level = 0.9");
        assertSets(
                BASE.withCluster("rider").with(Regression.Covariance.HC1).withWeights("w"),
                "covariance = HC1, weights = w");
        assertSets(
                BASE.with(Regression.Covariance.HC1).withCluster("rider").withFrequencies("n"),
                "cluster = rider, weights = n, weight-type = frequency");
        assertSets(BASE.withBacktest("day", 7), "backtest { column = day, last = 7 }");
        assertSets(BASE.withFrequencies("n").withWeights("w").withDiagnostics(), "weights = w, diagnostics = true");
        assertSets(
                BASE.with(Regression.Method.ELASTIC_NET)
                        .withLambda(1, 2)
                        .withAlpha(0.5)
                        .withFolds(3)
                        .with(Regression.Criterion.CV_1SE)
                        .withSeed(7),
                "method = elastic-net, lambda = [1, 2], alpha = [0.5], folds = 3, criterion = cv-1se, seed = 7");
        assertSets(
                BASE.withHoldout(0.2).withGroups("a", "b").withOutput("m", true),
                "holdout = 0.2, by = [a, b], out = m, overwrite = true");
        assertSets(
                BASE.withHoldout("km > 3")
                        .withReference("a.b", "x")
                        .withTest("no km", "km = 0")
                        .withState("s"),
                "holdout = \"km > 3\", factors.\"a.b\".reference = x, tests.\"no km\" = \"km = 0\", state = s");
    }

    @Test
    void everyChoiceIsOneThatAJobTakes() {
        assertThat(Regression.Method.values())
                .allSatisfy(method -> BASE.with(method).validate());
        assertThat(Regression.Covariance.values())
                .allSatisfy(covariance -> BASE.with(covariance).validate());
        assertThat(Regression.Solver.values())
                .allSatisfy(solver -> BASE.with(solver).validate());
        assertThat(Regression.Criterion.values())
                .extracting(Enum::name)
                .containsExactlyElementsOf(
                        Stream.of(Tuning.Criterion.values()).map(Enum::name).toList());
    }

    private static void assertSets(Regression typed, String keys) {
        assertThat(typed.job().resolved())
                .isEqualTo(Regression.parse(keys)
                        .option("formula", "minutes ~ km + bike")
                        .job()
                        .resolved());
    }
}
