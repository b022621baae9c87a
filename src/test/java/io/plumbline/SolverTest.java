package io.plumbline;

import static io.plumbline.testing.Sparks.range;
import static io.plumbline.testing.Sparks.uniform;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.plumbline.internal.infer.Tails;
import io.plumbline.table.Table;
import io.plumbline.testing.Expect;
import io.plumbline.testing.Sweep;
import io.plumbline.testing.Thorough;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Choosing a reduction, deciding rank, and staying accurate on awkward numbers. */
class SolverTest {
    private static Dataset<Row> noisy(long rows, int partitions) {
        return range(rows, partitions, "id", uniform(1) + " x", uniform(2) + " z", uniform(3) + " e")
                .selectExpr("*", "1 + 2 * x - z + e as y");
    }

    /** Wide enough in bytes that {@code auto} treats it as large. */
    private static Dataset<Row> large() {
        return noisy(2_200_000, 4);
    }

    @Test
    void aLargeWellConditionedFitTakesOnePassOfGram() {
        Table summary = Regression.of("y ~ x + I(z + 1e9)").fit(large()).summary();
        assertThat(summary.text(0, "solver")).isEqualTo("gram");
        assertThat(summary.number(0, "passes")).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "y ~ x + I(x + 1e-5 * z)",
                "I(x + 1e-6 * e) ~ x",
                "y ~ x + z + I(x - z + 1e-9 * e)",
                "y ~ I(x * 1e200)",
                "y ~ I(x * 1e-200)"
            })
    @Sweep(always = 1)
    void autoFallsBackWhereGramWouldLoseDigits(String formula) {
        LinearModel model = Regression.of(formula).fit(large());
        assertThat(model.summary().text(0, "solver")).isEqualTo("tsqr");
        assertThat(model.coefficients().number(1, "std_error")).isPositive().isFinite();
    }

    @ParameterizedTest
    @ValueSource(strings = {"y ~ x + z + I(x / 3 - z)", "y ~ x + factor(id %% 60) + factor(id %% 20)"})
    @Thorough
    void exactCollinearityCostsACheapPassAndNotTsqr(String formula) {
        LinearModel model = Regression.of(formula).fit(large());
        assertThat(model.summary().text(0, "solver")).isEqualTo("gram");
        assertThat(model.coefficients().where("aliased", true).size()).isEqualTo(formula.contains("factor") ? 19 : 1);
        assertThat(model.warnings()).singleElement().asString().startsWith("Aliased");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"y ~ x * factor(id %% 30) + factor(id %% 17) + z", "y ~ 0 + bs(x, df = 50) + factor(id %% 17):z"
            })
    @Sweep(always = 1)
    void theSparseKernelAgreesWithDenseTsqr(String formula) {
        Regression regression = Regression.of(formula).option("weights", "z").option("refine", "never");
        LinearModel sparse = regression.option("solver", "gram").fit(noisy(9000, 3));
        assertThat(sparse.summary().text(0, "kernel")).isEqualTo("sparse");
        Expect.sameCoefficients(
                sparse.coefficients(),
                regression.option("solver", "tsqr").fit(noisy(9000, 3)).coefficients(),
                9);
    }

    @Test
    void aForcedGramSaysWhenItCannotBeTrusted() {
        Regression gram = Regression.of("y ~ x + I(x + 1e-5 * z)").option("solver", "gram");
        assertThat(gram.fit(noisy(500, 2)).warnings()).anyMatch(warning -> warning.contains("cannot be trusted"));
        Expect.refusal(
                () -> gram.option("formula", "y ~ I(x * 1e-200)").fit(noisy(500, 2)), "I(x * 1e-200)", "solver = auto");
    }

    @ParameterizedTest
    @ValueSource(longs = {30, 1_000_000})
    @Sweep(always = 1)
    void rankDependsOnNeitherUnitsNorOffsetsNorRows(long rows) {
        Regression regression = Regression.of(
                "y ~ I(x / 3 + 1e7) + x + I(z * 1e-30) + I(z * 7e20 + 1e21) + I(id + 1e12) + I(sin(x)^2 + cos(x)^2) + factor(id %% 3) + I(id %% 3 == 0)");
        Table fitted = regression
                .option("refine", "never")
                .fit(noisy(rows, 3))
                .coefficients()
                .where("aliased", true);
        assertThat(fitted.rows())
                .extracting(row -> row.get(1))
                .containsExactly("x", "I(z * 7e20 + 1e21)", "I(sin(x)^2 + cos(x)^2)", "I(id %% 3 == 0)TRUE");
        Expect.refusal(
                () -> regression.option("rank-deficient", "fail").fit(noisy(30, 1)),
                "rank deficient",
                "I(z * 7e20 + 1e21)");
    }

    /** The noise, +1 −1 −1 +1, is orthogonal to the line, so the slope is exactly 3. */
    @ParameterizedTest
    @ValueSource(strings = {"gram", "tsqr"})
    void theSlopeOnATimestampIsRight(String solver) {
        Dataset<Row> data =
                range(4000, 5, "timestamp_seconds(1700000000 + id) t", "3 * id + if(id % 4 in (0, 3), 500, -500) y");
        LinearModel model = Regression.of("y ~ t")
                .option("solver", solver)
                .option("refine", "never")
                .fit(data);
        Expect.digits("slope", model.estimate("t"), 3, 13);
        Expect.digits("intercept", model.estimate("(Intercept)"), -5.1e9, 13);
        Expect.digits("rss", model.summary().number(0, "rss"), 4000 * 250_000.0, 12);
    }

    @ParameterizedTest
    @ValueSource(strings = {"gram", "tsqr"})
    @Thorough
    void partitioningChangesOnlyTheRounding(String solver) {
        Regression regression = Regression.of("y ~ x + factor(id %% 3)")
                .option("solver", solver)
                .option("refine", "never");
        Table whole = regression.fit(noisy(60, 1)).coefficients();
        Table mostlyEmpty = regression.fit(noisy(60, 100)).coefficients();
        Expect.sameCoefficients(mostlyEmpty, whole, 11);
        assertThat(regression.fit(noisy(60, 100)).coefficients()).isEqualTo(mostlyEmpty);
    }

    @Test
    @Thorough
    void aWideDesignAgreesBetweenReductionsAndSkipsCostlyTables() {
        Regression regression = Regression.of("y ~ x + factor(id %% 230)").option("refine", "never");
        LinearModel gram = regression.option("solver", "gram").fit(noisy(5000, 2));
        LinearModel tsqr =
                regression.option("solver", "tsqr").option("tables", "spectrum").fit(noisy(5000, 2));
        Expect.sameCoefficients(gram.coefficients(), tsqr.coefficients(), 8);
        assertThat(gram.tables()).doesNotContainKeys("spectrum", "directions");
        Table spectrum = tsqr.table("spectrum");
        assertThat(gram.summary().number(0, "condition_number"))
                .isCloseTo(
                        spectrum.number(0, "singular_value") / spectrum.number(229, "singular_value"),
                        withinPercentage(5));
    }

    @Test
    void aPerfectFitAndAConstantResponseWarn() {
        LinearModel perfect = Regression.of("I(0.1 + 0.3 * x) ~ x").fit(noisy(50, 2));
        Expect.digits("slope", perfect.estimate("x"), 0.3, 14);
        assertThat(perfect.warnings()).singleElement().asString().contains("perfect fit");

        LinearModel constant = Regression.of("I(0 * y + 7) ~ x").fit(noisy(50, 2));
        assertThat(constant.estimate("(Intercept)")).isEqualTo(7);
        assertThat(constant.estimate("x")).isZero();
        assertThat(constant.summary().get(0, "r_squared")).isNull();
        assertThat(constant.warnings()).singleElement().asString().contains("perfect fit");
    }

    @Test
    void aModelMayHaveNoColumns() {
        assertThat(Regression.of("id ~ 0").fit(noisy(4, 1)).summary().number(0, "rss"))
                .isCloseTo(0 + 1 + 4 + 9, within(1e-12));
    }

    @Test
    void aHarmonicThatTheDataCannotResolveIsAliased() {
        Table aliased = Regression.of("y ~ fourier(id, 12, 6)")
                .fit(noisy(100, 1))
                .coefficients()
                .where("aliased", true);
        assertThat(aliased.rows()).extracting(row -> row.get(1)).containsExactly("fourier(id, 12, 6)sin6");
    }

    /** The expected values are from R's pt and pf. */
    @Test
    void tailsKeepTheirDigits() {
        Expect.digits("t", Tails.twoSidedT(40, 1000), 1.047885215517e-209, 10);
        Expect.digits("t with a billion rows", Tails.twoSidedT(30, 1e9), 9.815419687967e-198, 6);
        Expect.digits("F", Tails.upperF(90, 10, 1e9), 6.369088857029e-187, 6);
    }
}
