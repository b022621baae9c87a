package io.plumbline;

import static io.plumbline.testing.Sparks.uniform;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.error.InvalidInputException;
import io.plumbline.testing.Sparks;
import io.plumbline.testing.Thorough;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Levels that are learned while reducing must give the fit that learning them first gives, which R's cases check. */
class LevelsInOnePassTest {
    /** Sorted, so that each task meets other levels, and meets them late. The level of row 0 has no usable row. */
    private static Dataset<Row> rows() {
        return Sparks.range(
                9000,
                3,
                "if(id = 0, 'a', 'k' || (id * id div 2500000)) drift",
                "if(id % 50 = 1, null, 'c' || pmod(hash(id), 3)) few",
                "id div 2000 + 8 year",
                "id % 2 = 0 even",
                "1000 + " + uniform(1) + " x",
                "0.5 + " + uniform(2) + " w",
                "if(id = 0, null, sin(id div 300) + " + uniform(3) + ") y");
    }

    @Test
    void oneReadGivesTheSameFit() {
        sameAsLearningFirst("formula = \"y ~ drift + few * x + factor(year) + even\", weights = w");
    }

    @Thorough
    @ParameterizedTest
    @ValueSource(
            strings = {
                "formula = \"y ~ 0 + drift + few:w\", factors.drift.reference = k7",
                "formula = \"cbind(y, w) ~ few * factor(year) + x\", factors.few.contrasts = sum",
                "formula = \"y ~ ordered(year) + few\"",
                "formula = \"y ~ drift + few + x\", method = ridge, folds = 3"
            })
    void underAnyCoding(String job) {
        sameAsLearningFirst(job);
    }

    @Test
    @Thorough
    void tooManyLevelsCostOneMorePass() {
        Dataset<Row> many = Sparks.range(9000, 3, "'k' || (id div 30) level", uniform(1) + " y");
        Regression regression =
                Regression.parse("formula = \"y ~ level\", method = ridge, folds = 60, lambda = [1, 2]");

        assertThat(regression.option("solver", "gram").fit(many).summary().number(0, "passes"))
                .isEqualTo(2);
    }

    @Test
    @Thorough
    void theUsualMistakesGetTheUsualErrors() {
        Dataset<Row> wrong =
                Sparks.range(6000, 2, "'k' || id key", "'k' || id % 3 few", "string(null) none", "'a' one", "id y");
        Map.of(
                        "y ~ key", "key has more than 5,000 levels",
                        "y ~ few + none", "none is missing in all of them",
                        "y ~ few + one", "one has only the level 'a'")
                .forEach((formula, message) -> assertThatThrownBy(() ->
                                Regression.of(formula).option("solver", "gram").fit(wrong))
                        .isInstanceOf(InvalidInputException.class)
                        .hasMessageContaining(message));
    }

    private static void sameAsLearningFirst(String job) {
        Regression regression = Regression.parse(job.contains("ridge") ? job : job + ", refine = never");
        LinearModel once = regression.option("solver", "gram").fit(rows());
        LinearModel twice = regression.option("solver", "tsqr").fit(rows());

        assertThat(once.summary().number(0, "passes"))
                .isEqualTo(1)
                .isLessThan(twice.summary().number(0, "passes"));
        assertThat(once.summary().get(0, "rows_dropped"))
                .isEqualTo(twice.summary().get(0, "rows_dropped"));
        assertThat(once.coefficients().size()).isEqualTo(twice.coefficients().size());
        for (int i = 0; i < twice.coefficients().size(); i++) {
            assertThat(once.coefficients().text(i, "term"))
                    .isEqualTo(twice.coefficients().text(i, "term"));
            double expected = twice.coefficients().number(i, "estimate");
            assertThat(once.coefficients().number(i, "estimate"))
                    .isCloseTo(expected, within(1e-7 * (1 + Math.abs(expected))));
        }
    }
}
