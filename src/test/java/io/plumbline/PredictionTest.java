package io.plumbline;

import static io.plumbline.testing.Sparks.range;
import static io.plumbline.testing.Sparks.rides;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.testing.Expect;
import io.plumbline.testing.Sparks;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

class PredictionTest {
    private static Dataset<Row> rows(String values) {
        return Sparks.spark().sql("select * from values " + values);
    }

    @Test
    void anUnseenLevelIsAnErrorOrACountedNull() {
        LinearModel model = Regression.of("minutes ~ km + bike").fit(rides());
        Dataset<Row> data = rows("(1, 'tandem'), (2, 'city'), (null, 'city'), (3, null) as t(KM, bike)");
        assertThatThrownBy(() -> model.predict(data).collectAsList())
                .hasMessageContaining("'bike' has the level 'tandem'");

        Predictions lenient = model.predictor().withUnseenLevelsMissing().apply(data);
        assertThat(lenient.rows().collectAsList())
                .extracting(row -> row.isNullAt(2))
                .containsExactly(true, false, true, true);
        assertThat(lenient.warnings()).singleElement().asString().startsWith("1 rows have a level");
    }

    @Test
    void anInputColumnIsNeverOverwritten() {
        Predictions scored =
                Regression.of("minutes ~ km").fit(rides()).predictor().apply(rows("(1, 'mine') as t(km, Prediction)"));
        assertThat(scored.rows().columns()).containsExactly("km", "Prediction", "plumb_prediction");
        assertThat(scored.rows().first().getString(1)).isEqualTo("mine");
        assertThat(scored.warnings()).singleElement().asString().contains("plumb_prediction");
    }

    @Test
    void aMissingColumnOrAnotherUnitOfTimeIsRefused() {
        LinearModel model = Regression.of("minutes ~ day").fit(rides());
        Expect.refusal(() -> model.predict(rows("(1) as t(km)")), "no column 'day'");
        Expect.refusal(() -> model.predict(rows("(timestamp '2024-01-01 00:00:00') as t(day)")), "'day'", "was a date");
    }

    @Test
    void rowsThatBreakACollinearityAreCounted() {
        LinearModel model =
                Regression.of("minutes ~ km + miles").fit(rides().selectExpr("*", "km / 1.609 + 1 as miles"));
        Predictions scored = model.predictor().apply(rows("(16.09, 11.0), (0.0, 1.0), (16.09, 12.0) as t(km, miles)"));
        assertThat(scored.rows().collectAsList()).hasSize(3);
        assertThat(scored.warnings()).singleElement().asString().startsWith("1 rows are not estimable");
    }

    @Test
    void eachResponseGetsARow() {
        LinearModel both = Regression.of("cbind(minutes, beats = pulse) ~ km").fit(rides());
        List<Row> scored = both.predict(rows("(0) as t(km)")).collectAsList();
        assertThat(scored).extracting(row -> row.getString(1)).containsExactly("minutes", "beats");
        Expect.digits(
                "pulse",
                scored.get(1).getDouble(2),
                Regression.of("pulse ~ km").fit(rides()).estimate("(Intercept)"),
                12);
    }

    @Test
    void aRandomHoldoutDependsOnTheSeedAndNotOnPartitioning() {
        Regression regression = Regression.of("y ~ id").option("holdout", 0.25);
        Function<Integer, Dataset<Row>> data = partitions -> range(8000, partitions, "id", Sparks.uniform(1) + " y");
        LinearModel one = regression.fit(data.apply(1));
        LinearModel many = regression.fit(data.apply(3).repartition(7).select("y", "id"));
        Expect.sameCoefficients(many.coefficients(), one.coefficients(), 10);
        // Four standard deviations of a binomial count.
        assertThat(one.table("holdout").number(0, "nobs"))
                .isCloseTo(2000, within(155.0))
                .isEqualTo(8000 - one.summary().number(0, "nobs"));
        assertThat(regression.option("seed", 2).fit(data.apply(1)).estimate("id"))
                .isNotEqualTo(one.estimate("id"));
    }

    @Test
    void unseenLevelsInTheHoldoutCanBeCountedInstead() {
        LinearModel model = Regression.of("minutes ~ bike")
                .option("holdout", "bike = 'city' or id <= 20")
                .option("unseen-levels", "missing")
                .fit(rides());
        assertThat(model.table("holdout").number(0, "rows_dropped"))
                .isEqualTo((double) rides().where("bike = 'city'").count());
        assertThat(model.warnings()).singleElement().asString().contains("training did not see");
    }
}
