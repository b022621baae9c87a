package io.plumbline;

import static io.plumbline.testing.Sparks.range;
import static io.plumbline.testing.Sparks.uniform;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.table.Table;
import io.plumbline.testing.Expect;
import io.plumbline.testing.Sparks;
import io.plumbline.testing.Thorough;
import java.nio.file.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UncertaintyTest {
    /** x = 0..3 and y = 1, 3, 2, 6: the line is 0.9 + 1.4x, σ² = 2.1, and (XᵀX)⁻¹ = [14 −6; −6 4] / 20. */
    private static Uncertainty byHand() {
        return Regression.of("y ~ x")
                .fit(Sparks.spark().sql("select * from values (0, 1), (1, 3), (2, 2), (3, 6) as t(x, y)"))
                .uncertainty();
    }

    @Test
    void theCovarianceAndACombination() {
        Uncertainty uncertainty = byHand();
        assertThat(uncertainty.covariance()[0]).containsExactly(new double[] {1.47, -0.63}, within(1e-13));
        assertThat(uncertainty.covariance()[1]).containsExactly(new double[] {-0.63, 0.42}, within(1e-13));
        Table atTwo = uncertainty.combination("(Intercept) + 2 * x");
        assertThat(atTwo).isEqualTo(uncertainty.combination(new double[] {1, 2}));
        Expect.digits("estimate", atTwo.number(0, "estimate"), 3.7, 13);
        // With 2 degrees of freedom the t quantile has a closed form.
        Expect.digits(
                "bound",
                atTwo.number(0, "conf_high"),
                3.7 + 0.95 * Math.sqrt(2 / (1 - 0.95 * 0.95)) * Math.sqrt(0.63),
                12);
    }

    /** F(2, 2) has the 95% quantile 19, so the ellipsoid is δᵀXᵀXδ ≤ 2 · 19 · 2.1 = 79.8: along the slope, |δ| ≤ 2.3875. */
    @Test
    void theConfidenceEllipsoid() {
        Uncertainty uncertainty = byHand();
        assertThat(uncertainty.inConfidenceEllipsoid(new double[] {0.9, 1.4 + 2.387}))
                .isTrue();
        assertThat(uncertainty.inConfidenceEllipsoid(new double[] {0.9, 1.4 + 2.388}))
                .isFalse();
        Expect.digits("F", uncertainty.test("(Intercept) = 0.9; x = 2.4").number(0, "statistic"), 14 / 2.1 / 2, 12);
    }

    /** With one row in each cluster the formula is HC1's. So many clusters overflow each task's buffer. */
    @Test
    @Thorough
    void singletonClustersGiveHc1() {
        Dataset<Row> data = range(300_000, 2, "id", uniform(1) + " x", uniform(1) + " * " + uniform(2) + " y");
        LinearModel clustered = Regression.of("y ~ x")
                .option("refine", "never")
                .option("cluster", "id")
                .fit(data);
        assertThat(clustered.summary().number(0, "clusters")).isEqualTo(300_000);
        Expect.sameCoefficients(
                clustered.coefficients(),
                Regression.of("y ~ x").option("covariance", "HC1").fit(data).coefficients(),
                10);
    }

    @Test
    void aRowWithNoClusterIsDroppedFromTheWholeFit() {
        Dataset<Row> data = Sparks.rides().selectExpr("minutes", "km", "if(id <= 30, double('NaN'), rider) team");
        Regression regression = Regression.of("minutes ~ km").option("cluster", "team");
        LinearModel model = regression.fit(data);
        assertThat(model.summary().number(0, "rows_dropped")).isEqualTo(30);
        Expect.sameCoefficients(
                model.coefficients(),
                regression.fit(data.where("not isnan(team)")).coefficients(),
                11);
    }

    @Test
    void allThatNeedsResidualsSharesOnePass(@TempDir Path folder) {
        var read = Sparks.spark().sparkContext().longAccumulator();
        JavaRDD<Row> counted = Sparks.rides().javaRDD().map(row -> {
            read.add(1);
            return row;
        });
        LinearModel model = Regression.parse(
                        "formula = \"minutes ~ km\", solver = tsqr, refine = never, cluster = rider, observations = true, holdout = \"id > 200\"")
                .option("out", folder.resolve("model").toString())
                .fit(Sparks.spark().createDataFrame(counted, Sparks.rides().schema()));
        assertThat(read.sum()).isEqualTo(2 * 240);
        assertThat(model.summary().number(0, "passes")).isEqualTo(2);
        assertThat(model.dataset(Sparks.spark(), "observations").count()).isEqualTo(200);
    }
}
