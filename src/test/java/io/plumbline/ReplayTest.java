package io.plumbline;

import static io.plumbline.testing.Sparks.rides;
import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.cli.Plumb;
import io.plumbline.internal.data.Query;
import io.plumbline.testing.Expect;
import io.plumbline.testing.Sparks;
import io.plumbline.testing.Sweep;
import io.plumbline.testing.Thorough;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Prediction sees what training saw. The reference is Spark's own run of the whole query. */
class ReplayTest {
    private static final String FORMULA = "minutes ~ km + wind";

    private static LinearModel fit(String formula, String query) {
        return Regression.of(formula).option("data.query", query).fit(rides());
    }

    private static double[] predictions(Predictions scored) {
        return scored.rows().collectAsList().stream()
                .mapToDouble(row -> row.<Double>getAs("prediction"))
                .toArray();
    }

    private static void assertReplays(LinearModel model, String query, Predictions scored) {
        assertThat(predictions(scored))
                .as(query)
                .containsExactly(predictions(model.predictor().apply(Query.over(rides(), query))), within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "select minutes, km - 12 as km, wind from data;",
                "select minutes, wind as km, km as wind from data",
                "select minutes, pulse as KM, wind from data",
                "select minutes, cast(km as int), wind from data",
                "select * except (km), d.km * 2 as km from data d",
                "select * from (select minutes, wind, log(km) km from data) t",
                "with a as (select *, km + 1 as k from data), data(minutes, km, wind) as (select minutes, k * k, wind from a) select data.* from data",
                "select minutes, km + 1 as k, k * 2 as km, wind from data",
                "select minutes, s.* from (select minutes, struct(km / 2 as km, wind) s from data)",
                "select minutes, wind, aggregate(array(1, 2), 0D, (km, x) -> km + x * pulse) + km as km from data",
                "select minutes, wind, km / 2 as km, rank() over (order by id) as unused from data",
                "from data |> set km = km - 3 |> extend 1 as one"
            })
    @Sweep(always = {1, 7})
    void aRedefinitionIsWarnedOfAndReplayedOnRequest(String query) {
        LinearModel model = fit(FORMULA, query);
        assertThat(model.warnings()).singleElement().asString().contains("redefines", "--replay-query");
        Dataset<Row> raw = rides().drop("minutes", "id");
        assertThat(model.predictor().apply(raw).warnings())
                .singleElement()
                .asString()
                .containsIgnoringCase("'km'")
                .contains("--replay-query");

        Predictions replayed = model.predictor().withQueryReplayed().apply(raw);
        assertReplays(model, query, replayed);
        assertThat(replayed.warnings()).isEmpty();
        assertThat(replayed.rows().drop("prediction").collectAsList()).isEqualTo(raw.collectAsList());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "select * from data where km > 3 order by id limit 50",
                "select log(minutes) as minutes, d.km as km, wind, id + 1 as id from data d",
                "select avg(minutes) minutes, km, wind from data group by km, wind",
                "select minutes, km, wind from data where id < 30 union all select minutes, km, wind from data",
                "select d.* from (select max(id) top from data) m join data d on d.id < m.top",
                "select minutes, k as km, wind from (select minutes, km as k, wind from data)"
            })
    @Sweep(always = {1, 5})
    void aQueryThatHandsThePredictorsOnIsNoCauseForAWarning(String query) {
        LinearModel model = fit(FORMULA, query);
        assertThat(model.warnings()).isEmpty();
        assertThat(model.predictor().withQueryReplayed().apply(rides()).warnings())
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "select minutes, km - avg(km) over () as km, wind from data",
                "select minutes, lag(km) over w as km, wind from data window w as (order by id)",
                "select avg(minutes) minutes, avg(km) km, avg(wind) wind from data group by id % 20",
                "select minutes, km - (select avg(km) from data) as km, wind from data",
                "select minutes, km - m as km, wind from data cross join (select avg(km) m from data)",
                "select a.minutes, b.km, a.wind from data a join data b on a.id = b.id + 1",
                "select minutes, explode(array(km, km + 1)) as km, wind from data",
                "select minutes, km, wind from data union all select minutes, wind, km from data",
                "select minutes, km + rand(1) as km, wind from data"
            })
    @Sweep(always = {1, 5})
    void aQueryThatIsNotRowByRowIsNotReplayed(String query) {
        LinearModel model = fit(FORMULA, query);
        assertThat(model.warnings()).singleElement().asString().contains("redefines 'km'", "cannot be replayed");
        assertThat(model.predictor().apply(rides()).warnings())
                .singleElement()
                .asString()
                .contains("'km'", "cannot be replayed");
        Expect.refusal(() -> model.predictor().withQueryReplayed().apply(rides()), "'km'", "row by row", "data.query");
        Expect.refusal(() -> model.predict(rides().drop("km")), "no column 'km'");
    }

    @Test
    @Thorough
    void randomNestedQueriesAreReplayedAsSparkRunsThem() {
        Random random = new Random(12);
        List<String> forms = List.of("km", "wind", "pulse", "km + wind", "abs(t.wind) * 2", "if(km > 9, pulse, km)");
        for (int round = 0; round < 6; round++) {
            String query = "select * from data";
            for (int depth = 0; depth <= round % 3; depth++) {
                String list = String.format(
                        "minutes, %s as km, %s as wind, %s as pulse",
                        forms.get(random.nextInt(6)), forms.get(random.nextInt(6)), forms.get(random.nextInt(6)));
                query = random.nextBoolean()
                        ? "select " + list + " from (" + query + ") t"
                        : "with t as (" + query + ") select " + list + " from t";
            }
            LinearModel model = fit(FORMULA, query);
            assertReplays(model, query, model.predictor().withQueryReplayed().apply(rides()));
        }
    }

    @Test
    void aLackingColumnIsComputedForEveryRowButOneThatIsThereIsUsed() {
        LinearModel model =
                fit("minutes ~ ratio", "select *, km / (id - 1) ratio from data where id > 1 and pulse > 0");
        assertThat(model.warnings()).isEmpty();
        Predictions scored = model.predictor().apply(Sparks.range(3, 1, "id", "6 km"));
        assertThat(scored.rows().columns()).containsExactly("id", "km", "prediction");
        List<Row> rows = scored.rows().collectAsList();
        assertThat(rows.get(0).getDouble(2))
                .isCloseTo(model.estimate("(Intercept)") - 6 * model.estimate("ratio"), within(1e-10));
        assertThat(rows).extracting(row -> row.isNullAt(2)).containsExactly(false, true, false);
        assertThat(scored.warnings()).isEmpty();
        assertThat(scored.input()).contains("'ratio'", "training query");

        Predictions given = model.predictor().apply(Sparks.range(1, 1, "id", "6 km", "0 ratio"));
        assertThat(predictions(given)).containsExactly(new double[] {model.estimate("(Intercept)")}, within(1e-10));
        assertThat(given.warnings()).isEmpty();
        Expect.refusal(() -> model.predict(Sparks.range(1, 1, "id")), "no column 'ratio'", "from 'km'");
    }

    @Test
    @Thorough
    void offsetsAndGroupsAreReplayedToo() {
        String query = "select minutes, km, wind * 2 as wind, upper(bike) as bike, id % 2 as odd from data";
        LinearModel model = Regression.of("minutes ~ km + offset(wind)")
                .option("by", List.of("bike", "odd"))
                .option("data.query", query)
                .fit(rides());
        assertThat(model.warnings()).singleElement().asString().contains("'wind', 'bike'");
        Predictions scored = model.predictor().apply(rides());
        assertThat(predictions(scored))
                .containsExactlyInAnyOrder(predictions(model.predictor().apply(Query.over(rides(), query))));
        assertThat(scored.warnings()).singleElement().asString().contains("lacks 'odd'", "'wind', 'bike'");
    }

    @ParameterizedTest
    @ValueSource(strings = {"y, x as z, z as x", "y, x + 1 as w, w * w as v"})
    @Thorough
    void theTrainingQueryInOtherWordsIsRecognized(String columns, @TempDir Path folder) throws IOException {
        String file = Files.writeString(folder.resolve("a.csv"), "y,x,z\n1,1,5\n4,2,3\n2,3,8\n9,5,1\n")
                .toString();
        Regression job = Regression.of("y ~ .").option("data.query", "select " + columns + " from data");
        Dataset<Row> rows = spark().read()
                .option("header", true)
                .option("inferSchema", true)
                .csv(file);
        for (LinearModel model : List.of(job.option("data.path", file).fit(spark()), job.fit(rows))) {
            double[] expected = predictions(model.predictor().apply(rows.selectExpr(columns.split(", "))));
            for (Predictor predictor :
                    List.of(model.predictor(), model.predictor().withQueryReplayed())) {
                Predictions scored = predictor.apply(
                        spark(), Map.of("data.path", file, "data.query", "SELECT " + columns + " FROM data"));
                assertThat(predictions(scored)).containsExactly(expected, within(1e-9));
                assertThat(scored.warnings()).isEmpty();
            }
        }
    }

    @Test
    void theCommandReplaysOnRequestAndNeverTwice(@TempDir Path folder) throws IOException {
        // y = 1 + 2 (x - 12) + 3 [code is 07], and the new file's other columns hold nothing that training could read.
        Path train = Files.writeString(
                folder.resolve("train.csv"), "y,x,code,keep\n1,12,a,1\n6,13,07,1\n5,14,a,1\n10,15,07,1\n0,9,a,0\n");
        Path fresh = Files.writeString(folder.resolve("new.csv"), "y,x,code\nunknown,16,07\n");
        String query = "select y, x - 12 as x, if(code = '07', 1, 0) as code from data where keep = 1";
        String model = folder.resolve("model").toString();
        Regression.of("y ~ x + code")
                .option("data.path", train.toString())
                .option("data.query", query)
                .option("out", model)
                .fit(spark());

        Plumb plain = Plumb.run("predict", "--model", model, "--data", fresh, "--format", "csv");
        assertThat(plain.err()).containsOnlyOnce("--replay-query");
        Plumb replayed = Plumb.run("predict", "--model", model, "--data", fresh, "--format", "csv", "--replay-query");
        assertThat(replayed.err()).doesNotContain("warning");
        String line = replayed.out().lines().toList().get(1);
        assertThat(line).startsWith("unknown,16,07,");
        assertThat(Double.parseDouble(line.substring(line.lastIndexOf(',') + 1)))
                .isCloseTo(12, within(1e-9));

        Predictor predictor = LinearModel.load(spark(), model).predictor();
        for (Predictor either : List.of(predictor, predictor.withQueryReplayed())) {
            Predictions own = either.apply(
                    spark(),
                    Map.of(
                            "data.path",
                            fresh.toString(),
                            "data.query",
                            query.replace(" where keep = 1", "").replace("y, ", "")));
            assertThat(predictions(own)).containsExactly(new double[] {12}, within(1e-9));
            assertThat(own.warnings()).isEmpty();
        }
        Predictions filtered = predictor
                .withQueryReplayed()
                .apply(spark(), Map.of("data.path", train.toString(), "data.query", "select * from data where x < 13"));
        assertThat(predictions(filtered)).containsExactly(new double[] {1, -5}, within(1e-9));
    }

    @Test
    void aCaretIsWarnedOfWhereverItIsTheOperator() {
        assertThat(fit("minutes ~ z", "with t as (select *, id ^ 2 z from data) select * from t")
                        .warnings())
                .singleElement()
                .asString()
                .contains("data.query", "XOR", "pow(");
        assertThat(Query.warnings(spark(), "select * from data where id in (select id^2 from data)"))
                .hasSize(1);
        assertThat(Query.warnings(spark(), "select 'a^b' `c^d` /* e^2 */ from data -- f^2\n where g rlike \"^h\""))
                .isEmpty();
        Expect.refusal(() -> fit("minutes ~ z", "select *, km ^ 2 z from data"), "XOR", "pow(");

        Regression plain = Regression.of("minutes ~ km");
        Expect.refusal(() -> plain.option("holdout", "km ^ 2 > 9").fit(rides()), "holdout", "pow(");
        LinearModel model = plain.option("holdout", "(id ^ 2) > 30").fit(rides());
        assertThat(model.warnings()).singleElement().asString().contains("holdout", "pow(");
        assertThat(model.predictor()
                        .apply(spark(), Map.of("data.path", Sparks.RIDES, "data.query", "select id ^ 2 km from data"))
                        .warnings())
                .singleElement()
                .asString()
                .contains("pow(");
    }
}
