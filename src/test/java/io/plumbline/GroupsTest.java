package io.plumbline;

import static io.plumbline.testing.Sparks.range;
import static io.plumbline.testing.Sparks.rides;
import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.plumbline.testing.Expect;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GroupsTest {
    /** One area has no cargo bikes, which are the reference elsewhere. */
    private static Dataset<Row> uneven() {
        return rides().where("not (area = 'centre' and bike = 'cargo')");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "weights = w, factors.bike.contrasts = sum",
                "solver = gram",
                "method = lasso, folds = part",
                "method = backward"
            })
    void eachGroupIsFittedAndScoredAsIfAlone(String keys, @TempDir Path folder) {
        Regression regression = Regression.parse(keys).option("formula", "minutes ~ km * bike + climb + wind");
        regression
                .option("by", List.of("area", "wet"))
                .option("out", folder.toString())
                .fit(uneven().repartition(3));
        LinearModel model = LinearModel.load(spark(), folder.toString());
        UnaryOperator<Predictor> wanted = predictor -> keys.contains("lasso") ? predictor : predictor.withIntervals();
        Dataset<Row> scored = wanted.apply(model.predictor()).apply(uneven()).rows();
        assertThat(scored.count()).isEqualTo(uneven().count());
        assertThat(model.dataset(spark(), "groups").where("status = 'ok'").count())
                .isEqualTo(6);

        for (String group : List.of("area = 'centre' and not wet", "area = 'été' and not wet")) {
            LinearModel alone = regression.fit(uneven().where(group));
            assertSame(
                    model.dataset(spark(), "coefficients").where(group).drop("area", "wet"),
                    alone.dataset(spark(), "coefficients"));
            assertSame(
                    scored.where(group).orderBy("id"),
                    wanted.apply(alone.predictor())
                            .apply(uneven().where(group))
                            .rows()
                            .orderBy("id"));
        }
    }

    private static void assertSame(Dataset<Row> actual, Dataset<Row> expected) {
        List<Row> rows = actual.collectAsList();
        List<Row> truth = expected.collectAsList();
        assertThat(actual.columns()).isEqualTo(expected.columns());
        assertThat(rows).hasSameSizeAs(truth);
        for (int i = 0; i < rows.size(); i++) {
            for (int j = 0; j < truth.get(i).size(); j++) {
                if (truth.get(i).get(j) instanceof Double number) {
                    Expect.digits(actual.columns()[j], rows.get(i).getDouble(j), number, 7);
                } else {
                    assertThat(rows.get(i).get(j)).isEqualTo(truth.get(i).get(j));
                }
            }
        }
    }

    @Test
    void aGroupThatCannotBeFittedFailsAlone() {
        Dataset<Row> data = rides().selectExpr(
                        "minutes",
                        "if(id = 7, null, part) part",
                        "if(part = 1, 0, km) km",
                        "if(part = 2, 'city', bike) bike",
                        "if(part = 3, null, wind) wind");
        LinearModel model = Regression.of("minutes ~ log(km) + bike + wind")
                .option("by", "part")
                .fit(data);
        List<Row> groups = model.dataset(spark(), "groups").orderBy("part").collectAsList();
        assertThat(groups)
                .extracting(row -> row.getString(1))
                .containsExactly("failed", "failed", "failed", "ok", "ok");
        assertThat(groups.subList(0, 3).toString()).contains("log(km) is infinite", "only the level 'city'", "no rows");
        assertThat(String.join("\n", model.warnings())).contains("3 of 5 groups", "1 rows were dropped");

        Dataset<Row> fresh =
                spark().sql("select part, 5 km, 'city' bike, 0 wind from values (4D), (2D), (null), (9D) as t(part)");
        assertThatThrownBy(() -> model.predict(fresh).collectAsList()).hasMessageContaining("'part' has the level '9'");
        assertThat(model.predictor()
                        .withUnseenLevelsMissing()
                        .apply(fresh)
                        .rows()
                        .where("prediction is not null")
                        .select("part")
                        .collectAsList())
                .containsExactly(RowFactory.create(4.0));
    }

    @Test
    void aLevelOfOtherGroupsOnlyIsUnseen() {
        LinearModel model = Regression.of("minutes ~ bike").option("by", "area").fit(uneven());
        assertThatThrownBy(() -> model.predict(spark().sql("select 'centre' area, 'cargo' bike"))
                        .collectAsList())
                .hasMessageContaining("'bike' has the level 'cargo'");
    }

    /** In group g, y = g·x plus noise that is orthogonal to the line. Group 0 has as many rows as all others. */
    @Test
    void manySmallGroupsAndAHugeOne() {
        Dataset<Row> data = range(
                        40_000, 4, "if(id < 20000, 0, id % 5000 + 1) g", "if(id < 20000, id % 4, id div 5000 - 4) x")
                .selectExpr("*", "g * x + if(x in (0, 3), 1, -1) y");
        LinearModel model = Regression.of("y ~ .").option("by", "g").fit(data);
        assertThat(model.dataset(spark(), "coefficients")
                        .where("term = 'x' and abs(estimate - g) < 1e-9")
                        .count())
                .isEqualTo(5001);
    }

    @Test
    void refusesWhatWouldTieTheGroupsTogether() {
        Expect.refusal(
                () -> Regression.of("minutes ~ poly(km, 2)")
                        .option("by", "area")
                        .fit(rides()),
                "poly(km, 2)",
                "raw = TRUE");
        Expect.refusal(
                () -> Regression.of("minutes ~ km")
                        .option("by", "area")
                        .option("covariance", "HC1")
                        .fit(rides()),
                "robust errors");
    }
}
