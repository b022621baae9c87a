package io.plumbline.internal.engine.spark;

import static io.plumbline.testing.Sparks.spark;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.Regression;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Kind;
import io.plumbline.testing.Sparks;
import io.plumbline.testing.Sweep;
import io.plumbline.testing.Thorough;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A scan must give the rows of {@code collect()}, whatever the query and the session's settings. */
class SameRowsAsSparkTest {
    private static final int QUERIES = Integer.getInteger("queries", 50);

    private static final List<String> CONDITIONS = List.of(
            "b <> 0 and x / b between 1 and 50",
            "b <> 0 and x / b > 1 and x / b < 400",
            "x / b is not null and b <> 0",
            "b = 0 or (id % b > 0 and id % b < 3)",
            "s rlike '^[0-9]+$' and cast(s as int) between 5 and 900",
            "case when b = 0 then false else id div b > 3 and id div b < 900 end",
            "try_cast(s as int) > 100",
            "cast(s as int) > 100",
            "to_date(loose, 'yyyy-MM-dd') is not null",
            "unix_timestamp(loose, 'yyyy-MM-dd') > 0",
            "hour(time) < 12",
            "to_date(time) >= '1970-01-20'",
            "x is null or x > 100",
            "level in ('a', 'c')",
            "level like 'b%' or level is null",
            "part = 1",
            "exists(list, v -> v is null)",
            "array_contains(list, 0)",
            "size(list) > 1",
            "pair.u > 10 and pair.v <> 'b'",
            "money > 12.5",
            "local < timestamp_ntz '1970-02-01 00:00:00'",
            "not flag");

    private static final List<String> COLUMNS = List.of(
            "x",
            "b",
            "level",
            "part",
            "flag",
            "money",
            "s",
            "f",
            "if(b = 0, null, x / b)",
            "if(b <> 0 and x / b > 1 and x / b < 400, 1, 0)",
            "x / b",
            "cast(s as double)",
            "datediff(to_date(loose, 'yyyy-MM-dd'), '2020-01-01')",
            "date_format(time, 'yyyy-MM-dd HH')",
            "cast(time as string)",
            "cast(local as string)",
            "cast(list as string)",
            "size(list)",
            "get(list, 1)",
            "aggregate(list, 0L, (sum, v) -> sum + nvl(v, -1000))",
            "size(map(level || '', 1, 'a', 2))",
            "pair.u * 2",
            "money * money / 7",
            "cast(id * 100 as byte)",
            "upper(level)");

    private static final Map<String, List<String>> SETTINGS = Map.of(
            "spark.sql.ansi.enabled", List.of("true", "false", "false"),
            "spark.sql.legacy.timeParserPolicy", List.of("CORRECTED", "LEGACY"),
            "spark.sql.session.timeZone", List.of("UTC", "Pacific/Auckland"),
            "spark.sql.mapKeyDedupPolicy", List.of("LAST_WIN"),
            "spark.sql.codegen.wholeStage", List.of("true", "true", "true", "false"),
            "spark.sql.codegen.factoryMode", List.of("FALLBACK", "FALLBACK", "NO_CODEGEN"),
            "spark.sql.subexpressionElimination.enabled", List.of("true", "true", "false"),
            "spark.sql.parquet.filterPushdown", List.of("true", "false"),
            "spark.sql.legacy.castComplexTypesToString.enabled", List.of("true", "false"));

    @TempDir
    static Path folder;

    @BeforeAll
    static void write() {
        Dataset<Row> rows = Sparks.range(
                2500,
                1,
                "id",
                "if(id % 11 = 0, null, id * 0.5D) x",
                "cast(id / 8 as float) f",
                "cast(id % 5 as int) b",
                "if(id % 4 = 0, 'n/a', cast(id as string)) s",
                "if(id % 2 = 0, '2020-01-31', '2020-1-5 and more') loose",
                "timestamp_seconds(id * 1800) time",
                "cast(timestamp_seconds(id * 1800) as timestamp_ntz) local",
                "if(id % 13 = 0, null, chr(97 + id % 3)) level",
                "if(id % 17 = 0, null, array(id % 9 + 1, if(id % 3 = 0, null, id))) list",
                "named_struct('u', id % 20, 'v', chr(97 + id % 2)) pair",
                "cast(id / 100 as decimal(9, 2)) money",
                "if(id % 19 = 0, null, id % 3 = 0) flag",
                "id % 2 part");
        for (String format : List.of("parquet", "orc")) {
            rows.write()
                    .partitionBy("part")
                    .format(format)
                    .save(folder.resolve(format).toString());
        }
    }

    @Test
    @Thorough
    void randomQueriesUnderRandomSettings() {
        Random random = new Random(12);
        int compared = 0;
        int columnar = 0;
        for (int query = 0; query < QUERIES; query++) {
            SparkSession session = spark().newSession();
            List<String> chosen = new ArrayList<>();
            SETTINGS.keySet().stream().sorted().forEach(key -> {
                session.conf().set(key, pick(SETTINGS.get(key), random));
                chosen.add(key + "=" + session.conf().get(key));
            });
            Dataset<Row> source = read(session, pick(List.of("parquet", "parquet", "orc"), random));
            // A nested column sends a query down the row path, so most have none.
            boolean nested = random.nextInt(4) == 0;
            String filter = Stream.generate(() -> "(" + pick(CONDITIONS, nested, random) + ")")
                    .limit(1 + random.nextInt(2))
                    .collect(joining(pick(List.of(" and ", " and ", " or "), random)));
            String[] columns = IntStream.range(0, 3)
                    .mapToObj(j -> pick(COLUMNS, nested, random) + " as c" + j)
                    .toArray(String[]::new);
            Dataset<Row> data = (random.nextInt(5) == 0 ? source.union(read(session, "parquet")) : source)
                    .where(filter)
                    .selectExpr(columns);

            List<String> expected;
            try {
                expected = collect(data);
            } catch (Exception e) {
                // Spark itself refuses a row.
                continue;
            }
            assertThat(scan(data))
                    .as("select %s where %s, with %s", List.of(columns), filter, chosen)
                    .containsExactlyElementsOf(expected);
            compared++;
            columnar += new SparkRows(data, List.of()).scan(fields(data)).isColumnar() ? 1 : 0;
        }
        assertThat(compared).isGreaterThan(QUERIES * 2 / 3);
        assertThat(columnar).isGreaterThan(QUERIES / 3);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 4, 5})
    @Sweep(always = {1, 4})
    void aGuardProtectsWhatFollowsIt(int condition) {
        Dataset<Row> data =
                read(spark(), "parquet").where(CONDITIONS.get(condition)).select("id", "x");

        assertThat(new SparkRows(data, List.of()).scan(fields(data)).isColumnar())
                .isTrue();
        assertThat(scan(data)).isNotEmpty().containsExactlyElementsOf(collect(data));
    }

    @Test
    void anInterpretedFunctionSeesTheNullsInAnArray() {
        Dataset<Row> data =
                read(spark(), "parquet").where("exists(list, v -> v is null)").select("id");

        assertThat(scan(data)).isNotEmpty().containsExactlyElementsOf(collect(data));
    }

    @Test
    void aUnionOfFilesStaysColumnar() {
        Dataset<Row> data = read(spark(), "parquet")
                .selectExpr("x", "level")
                .union(read(spark(), "orc").where("b > 1").selectExpr("cast(b as double)", "null"));

        assertThat(new SparkRows(data, List.of()).scan(fields(data)).isColumnar())
                .isTrue();
        assertThat(scan(data)).hasSize(4000).containsExactlyElementsOf(collect(data));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aFitFollowsTheSettingsOfItsOwnSessionAndLeavesNoneBehind(boolean shuffled) {
        SparkSession legacy = spark().newSession();
        legacy.conf().set("spark.sql.legacy.timeParserPolicy", "LEGACY");
        legacy.conf().set("spark.sql.ansi.enabled", "false");
        legacy.conf().set("spark.sql.adaptive.enabled", "false");
        Dataset<Row> data = read(legacy, "parquet").where("to_date(loose, 'yyyy-MM-dd') is not null");

        assertThat(Regression.of("id ~ b")
                        .fit(shuffled ? data.repartition(2) : data)
                        .summary()
                        .number(0, "nobs"))
                .isEqualTo((double) data.count())
                .isEqualTo(2500);
        assertThat(spark().sparkContext().getLocalProperty("spark.sql.legacy.timeParserPolicy"))
                .isNull();
        assertThat(SparkSession.active()).isSameAs(spark());
    }

    private static Dataset<Row> read(SparkSession session, String format) {
        return session.read().format(format).load(folder.resolve(format).toString());
    }

    private static String pick(List<String> sql, boolean nested, Random random) {
        return pick(
                sql.stream()
                        .filter(one -> nested || !one.matches(".*(list|pair).*"))
                        .toList(),
                random);
    }

    private static String pick(List<String> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static List<Field> fields(Dataset<Row> data) {
        return Schemas.fields(data, name -> true).all();
    }

    private static List<String> collect(Dataset<Row> data) {
        List<Field> fields = fields(data);
        return data.collectAsList().stream()
                .map(row -> IntStream.range(0, row.size())
                        .mapToObj(j -> fields.get(j).kind() == Kind.TEXT ? row.getString(j) : "" + number(row.get(j)))
                        .collect(joining("|")))
                .toList();
    }

    private static double number(Object cell) {
        return cell == null
                ? Double.NaN
                : cell instanceof Boolean flag ? (flag ? 1 : 0) : ((Number) cell).doubleValue();
    }

    private static List<String> scan(Dataset<Row> data) {
        List<Field> fields = fields(data);
        try (SessionScope unused = new SessionScope(data.sparkSession())) {
            return new SparkRows(data, List.of())
                    .scan(fields)
                    .frames(false)
                    .flatMap(frame -> IntStream.range(0, frame.rows())
                            .mapToObj(i -> fields.stream()
                                    .map(field -> field.kind() == Kind.TEXT
                                            ? frame.texts(field.name())[i]
                                            : "" + frame.numbers(field.name())[i])
                                    .collect(joining("|")))
                            .toList()
                            .iterator())
                    .collect();
        }
    }
}
