package io.plumbline.cli;

import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.Regression;
import io.plumbline.testing.Sparks;
import io.plumbline.testing.Sweep;
import io.plumbline.testing.TypedRows;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** On small local files, predict and show never start Spark, and give what they give with it. */
class WithoutSparkTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        parquet | y ~ x + label + flag + day + hour(time) + single |
        parquet | y ~ x                                            | by = [real, time, clock, single]
        parquet | cbind(y, id) ~ poly(id, 2)                       | by = [label, day, flag], covariance = HC1
        csv     | cbind(y, x) ~ label + I(2 * id) + id + day       |
        json    | y ~ x + day + flag                               | by = [label]
        """)
    @Sweep(always = {3, 4})
    void predictionsAreTheSame(String format, String formula, @Nullable String keys) throws IOException {
        String data = TypedRows.file(folder, format);
        String model = fit(data, formula, keys == null ? "" : keys);
        String predict = "predict --intervals --band --model " + model + " --data " + data;

        Plumb local = withoutSpark(predict + " --format csv");

        assertThat(local.code()).as(local.err()).isZero();
        assertThat(local).isEqualTo(onSpark(predict + " --set engine=spark --format csv"));

        withoutSpark(predict + " --out " + folder + "/local");
        onSpark(predict + " --set engine=spark --out " + folder + "/remote");

        Dataset<Row> written = spark().read().parquet(folder + "/local");
        Dataset<Row> expected = spark().read().parquet(folder + "/remote");
        assertThat(written.schema()).isEqualTo(expected.schema());
        assertThat(written.collectAsList()).isEqualTo(expected.collectAsList());
        assertThat(folder.resolve("local/_SUCCESS")).exists();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        km,bike,wet,prediction;1,tandem,true,2;,,,;3,cargo,false, | --unseen-levels missing | 1 rows have a level
        km,bike,wet;1,tandem,true                                 | --format json           | tandem
        km,bike,wet;1,cargo,true;far,cargo,true                   | --format json           | 'far'
        kms,bike,wet;1,cargo,true                                 | --format json           | Did you mean 'kms'
        KM,Bike,WET;1,cargo,true                                  | --level 0.5 --band      | read:
        """)
    @Sweep(always = 1)
    void soAreWarningsAndErrors(String lines, String flags, String said) throws IOException {
        Path data = Files.writeString(folder.resolve("new.csv"), lines.replace(';', '\n'));
        for (String job :
                List.of("formula = \"minutes ~ km + wet + bike\"", "formula = \"minutes ~ km + wet\", by = bike")) {
            String model = folder + "/model";
            Regression.parse(job).withData(Sparks.RIDES).withOutput(model, true).fit(Sparks::spark);
            String predict = "predict --model " + model + " --data " + data + " " + flags;

            Plumb local = withoutSpark(predict);

            assertThat(local.err()).contains(said);
            assertThat(local).isEqualTo(onSpark(predict + " --set engine=spark"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"string(x) as x", "x, cast(1 as decimal(5, 1)) as price", "x, interval 1 day as span"})
    @Sweep(always = 1)
    void whatIsUncertainGoesToSpark(String columns) throws IOException {
        String model = fit(TypedRows.file(folder, "csv"), "y ~ x", "");
        String data = TypedRows.file(TypedRows.rows().selectExpr(columns.split(", (?=[a-z])")), folder, "parquet");
        String predict = "predict --model " + model + " --data " + data;
        Engine engine = new Engine();

        assertThat(run(engine, predict)).isEqualTo(onSpark(predict + " --set engine=spark"));
        assertThat(engine.isRunning()).isTrue();
    }

    @Test
    void theTablesThatSparkWroteAreShownWithoutIt() throws IOException {
        String model = fit(
                TypedRows.file(folder, "parquet"), "y ~ x", "by = [label, whole], observations = true, engine = spark");

        for (String flags : List.of("", " --table observations --format csv")) {
            Plumb local = withoutSpark("show " + model + flags);

            assertThat(local.code()).as(local.err()).isZero();
            assertThat(local).isEqualTo(onSpark("show " + model + flags));
        }
        assertThat(withoutSpark("report " + model).code()).isZero();
    }

    private String fit(String data, String formula, String keys) {
        String model = folder + "/model";
        Regression.parse(keys)
                .option("formula", formula)
                .withData(data)
                .withOutput(model, true)
                .fit(Sparks::spark);
        return model;
    }

    @CanIgnoreReturnValue
    private static Plumb onSpark(String command) {
        return run(new Engine(spark()), command);
    }

    @CanIgnoreReturnValue
    private static Plumb withoutSpark(String command) {
        Engine engine = new Engine();
        Plumb result = run(engine, command);
        assertThat(engine.isRunning()).as("Spark was started").isFalse();
        return result;
    }

    private static Plumb run(Engine engine, String command) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int code = Main.run(command.split(" "), engine, new PrintWriter(out), new PrintWriter(err));
        return new Plumb(code, out.toString(), err.toString());
    }
}
