package io.plumbline.internal.data;

import static io.plumbline.internal.data.Inputs.lines;
import static io.plumbline.internal.data.Inputs.open;
import static io.plumbline.testing.Sparks.spark;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.LinearModel;
import io.plumbline.Regression;
import io.plumbline.testing.Expect;
import io.plumbline.testing.Sweep;
import io.plumbline.testing.Thorough;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTest {
    @TempDir
    Path folder;

    /** Apostrophes stand for quotes. */
    private Path write(String name, String json) throws IOException {
        return Inputs.text(folder.resolve(name), json.replace('\'', '"'));
    }

    /** A record for each of some values between spaces, as v, with its position as i and as y. */
    private Path column(String name, String values) throws IOException {
        String[] each = values.split(" ", -1);
        return write(
                name,
                IntStream.range(0, each.length)
                        .mapToObj(i -> "{'i':" + i + ",'v':" + each[i] + ",'y':" + i + "}\n")
                        .collect(joining()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'x':1,'s':'é}'}\n{'x':2}",
                "\r\n{'x':1,'s':'é}'}\r\r{'x':2}\r\n",
                "[{'x':1,'s':'é}'},{'x':2}]",
                "[\n  {\n    'x': 1,\n    's': 'é}'\n  },\n  {\n    'x': 2\n  }\n]\n",
                "[{'x':1,'s':'é}'}]\n[{'x':2}]\n",
                "{\n'x':1,\n's':'é}'\n}\n{\n'X':2\n}"
            })
    @Sweep(always = {1, 4})
    void readsEachLayoutInEachEncodingWhateverTheFilesName(String json) throws IOException {
        for (String charset : List.of("UTF-8", "UTF-16", "windows-1252")) {
            Path file = folder.resolve(charset);
            try (OutputStream out = charset.equals("UTF-8")
                    ? new GZIPOutputStream(Files.newOutputStream(file))
                    : Files.newOutputStream(file)) {
                out.write(json.replace('\'', '"').getBytes(Charset.forName(charset)));
            }
            assertThat(lines(open(file, "").whole(), "x", "s")).as(charset).containsExactly("1 é}", "2 null");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
        '2024-01-31' 'n/a' null         |                              | date      | 2024-01-31;null;null
        '31/01/2024' '01/02/2024'       |                              | date      | 2024-01-31;2024-02-01
        '01/02/2024'                    | data.date-format=month-first | date      | 2024-01-02
        '2024-01-31T03:15:00+01:00'     |                              | timestamp | 2024-01-31 02:15:00
        '1.5' '2' ''                    |                              | double    | 1.5;2.0;null
        1.234 '2,5' 'NA'                |                              | double    | 1.234;2.5;null
        1 '2' 'n/a' '-'                 |                              | double    | 1.0;2.0;null;null
        '12%' '5%'                      |                              | double    | 0.12;0.05
        '1' '02' '30' 'n/a'             |                              | string    | 1;02;30;null
        '1' '30'                        |                              | string    | 1;30
        '1' '30'                        | data.types.v=number          | double    | 1.0;30.0
        1.50 2                          | data.types.v=text            | string    | 1.50;2
        20240131                        | data{types.v=date,date-format=yyyyMMdd} | date | 2024-01-31
        '0.5' 'low' 'high'              |                              | string    | 0.5;low;high
        true false 'n/a'                |                              | boolean   | true;false;null
        1 -99                           | data.missing=[-99]           | bigint    | 1;null
        'a' 'n/a'                       | data.missing=[]              | string    | a;n/a
        1.5 2.5 'oops'                  | data.bad-rows=drop           | double    | 1.5;2.5;null
        """)
    @Sweep(always = {1, 5, 9})
    void readsQuotedValuesAsATextFileDoes(String values, String keys, String type, String expected) throws IOException {
        Dataset<Row> rows =
                open(column("a.jsonl", values), keys == null ? "" : keys).whole();
        assertThat(rows.schema().apply("v").dataType().simpleString()).isEqualTo(type);
        assertThat(lines(rows, "i", "string(v)").stream().map(line -> line.substring(2)))
                .containsExactly(expected.split(";", -1));
    }

    @Test
    void doubtsAPointThatMayGroupThousands() throws IOException {
        Path file = column("a.jsonl", "'2.701' '246' '1.050'");
        assertThat(open(file, "").warnings().get()).singleElement().asString().contains("data.decimal = \",\"");
        Input settled = open(file, "data.decimal = \",\"");
        assertThat(lines(settled.whole(), "i", "v")).containsExactly("0 2701.0", "1 246.0", "2 1050.0");
        assertThat(settled.warnings().get()).isEmpty();
        assertThat(open(column("b.jsonl", "2.701 246"), "").warnings().get()).isEmpty();
    }

    private static String value(Random random, int kind) {
        if (random.nextInt(8) == 0) {
            return "null";
        }
        return switch (kind) {
            case 0 -> Integer.toString(random.nextInt());
            case 1 -> random.nextBoolean() ? Double.toString(random.nextGaussian()) : "3";
            case 2 -> "'w\\u00e9\\\"}" + (char) ('a' + random.nextInt(26)) + "'";
            case 3 -> Boolean.toString(random.nextBoolean());
            case 4 -> "[" + value(random, 1) + "," + value(random, 0) + "]";
            case 5 -> "{'d':'2024-01-31','k" + random.nextInt(3) + "':" + value(random, 4) + "}";
            case 6 -> "[" + value(random, 5) + "]";
            default -> value(random, random.nextBoolean() ? 2 : 5);
        };
    }

    @Test
    @Thorough
    void givesSparksTypesAndRowsHoweverTheFileIsCut() throws IOException {
        Random random = new Random(12);
        StringBuilder json = new StringBuilder();
        for (int row = 0; row < 200; row++) {
            json.append(IntStream.of(7, 2, 0, 1, 3, 4, 5, 6)
                            .filter(kind -> random.nextInt(10) > 0)
                            .mapToObj(kind -> "'c" + kind + "':" + value(random, kind))
                            .collect(joining(",", "{", "}")))
                    .append(List.of("\n", "\r\n", "\n\n").get(random.nextInt(3)));
        }
        Path file = write("a.jsonl", json + "{'last':1}");
        Dataset<Row> expected = spark().read().json(file.toString());
        String size = "spark.sql.files.maxPartitionBytes";
        try {
            for (int bytes : List.of(499, 1 << 20)) {
                spark().conf().set(size, bytes);
                Dataset<Row> rows = open(file, "").whole();
                assertThat(rows.schema().catalogString())
                        .isEqualTo(expected.schema().catalogString());
                assertThat(lines(rows, "to_json(struct(*))")).isEqualTo(lines(expected, "to_json(struct(*))"));
            }
        } finally {
            spark().conf().unset(size);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
        {'x':1.5}/{'x':2.5}/{'x':'oops'} |                  | line 3;'oops';data.missing
        {'x':1}/{'x':2,/{'x':3}          |                  | line 2;not valid JSON;data.bad-rows
        {'x':1,/{'x':2}                  |                  | line 1;not valid JSON
        [/{'x':1},/{'x':2}               |                  | cut short
        [[1,2],[3,4]]                    |                  | must be an object
        []                               |                  | no rows
        {'x':'1,234'}/{'x':'2,345'}      |                  | data.decimal
        {'x':{'0':1,'1':2}}              |                  | one object;records
        {'x':1}                          | data.separator=a | does not apply to JSON
        {'x':1}                          | data.types.z=text | no such name
        """)
    void namesWhatIsWrong(String json, String keys, String words) throws IOException {
        Path file = write("a.json", json.replace('/', '\n'));
        Expect.refusal(
                () -> Regression.parse(keys == null ? "" : keys)
                        .option("formula", "x ~ 1")
                        .option("data.path", file.toString())
                        .fit(spark()),
                words.split(";", -1));
    }

    private static Regression job(String formula, Path data) {
        return Regression.of(formula).option("data.path", data.toString());
    }

    @Test
    void reachesRowsInsideOneObjectByTheQueryThatItAdvises() throws IOException {
        Regression job = job("y ~ x", write("a.json", "{\n'n':2,\n'rows':[\n{'x':1,'y':3},\n{'x':2,'y':5}]}"));
        String query = "select inline(`rows`) from data";
        Expect.refusal(() -> job.fit(spark()), query);
        assertThat(job.option("data.query", query).fit(spark()).estimate("x")).isCloseTo(2, within(1e-12));
    }

    @Test
    void aFaultInAnUnusedColumnStopsNothing() throws IOException {
        Path file = column("a.jsonl", "'01/02/2024' '1.5' '01/03/2024' '01/04/2024' '01/05/2024' ".repeat(4) + "7");
        assertThat(job("y ~ i", file).option("holdout", 0.3).fit(spark()).estimate("i"))
                .isCloseTo(1, within(1e-12));
    }

    private static double[] predict(LinearModel model, Path data, Map<String, String> keys) {
        Map<String, String> all = new HashMap<>(keys);
        all.put("data.path", data.toString());
        return model.predictor().apply(spark(), all).rows().orderBy("i").select("prediction").collectAsList().stream()
                .mapToDouble(row -> row.getDouble(0))
                .toArray();
    }

    @Test
    void aSavedModelKeepsItsTypes() throws IOException {
        String out = folder.resolve("model").toString();
        LinearModel dated = job("y ~ v", column("a.jsonl", "'30/01/2024' '31/01/2024' '01/02/2024'"))
                .option("out", out)
                .fit(spark());
        assertThat(dated.input()).isEqualTo("JSON; v: date (day-first)");
        assertThat(predict(LinearModel.load(spark(), out), column("b.jsonl", "'02/02/2024'"), Map.of()))
                .containsExactly(new double[] {3}, within(1e-8));
        LinearModel labelled =
                job("y ~ v", column("c.jsonl", "'low' '0.5' 'high'")).fit(spark());
        assertThat(predict(labelled, column("d.jsonl", "'0.5' 0.5"), Map.of()))
                .containsExactly(new double[] {1, 1}, within(1e-12));
    }

    /** The fixture's README says how it was made. */
    @Test
    void aModelOfTheFirstReleaseKeepsItsFactors() throws IOException {
        LinearModel model = LinearModel.load(spark(), "src/test/resources/json/model");
        Path file = column("a.jsonl", "'2024-01-31' 'n/a' '' '2024-02-01'");
        for (Map<String, String> keys :
                List.of(Map.<String, String>of(), Map.of("data.query", "select i, v from data"))) {
            assertThat(predict(model, file, keys)).containsExactly(new double[] {0, 1, 2, 3}, within(1e-12));
        }
    }

    @Test
    void aStateOutlivesTheFirstMarker() throws IOException {
        Regression job = job("y ~ v", folder.resolve("data")).option("state", folder + "/state");
        column("data/a.jsonl", "0 0.5 1");
        job.fit(spark());
        column("data/b.jsonl", "'0' 'n/a' '1.0'");
        LinearModel model = job.fit(spark());
        assertThat(Arrays.asList(
                        model.summary().get(0, "rows_reused"), model.summary().get(0, "rows_read")))
                .containsExactly(3L, 3L);
        assertThat(model.estimate("v")).isCloseTo(2, within(1e-12));
    }
}
