package io.plumbline;

import static io.plumbline.testing.Sparks.spark;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.plumbline.internal.engine.LocalTable;
import io.plumbline.testing.Expect;
import io.plumbline.testing.Sparks;
import io.plumbline.testing.Sweep;
import io.plumbline.testing.Thorough;
import io.plumbline.testing.TypedRows;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Groups, observations, Parquet and JSON give the same model in process as on Spark. */
class LocalFitsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        parquet | y ~ x + label + day + hour(clock) | observations = true, holdout = 0.2, cluster = single
        json    | cbind(y, x) ~ label + flag + day  | observations = true
        parquet | y ~ x + label                     | by = [real, time, clock, single, whole, day], report = true
        parquet | y ~ poly(id, 2)                   | by = [label, flag], observations = true, covariance = HC1
        """)
    @Sweep(always = {1, 3})
    void everyTableIsTheSame(String format, String formula, String keys) throws IOException {
        Regression job = Regression.parse(keys).option("formula", formula).withData(TypedRows.file(folder, format));

        assertSame(
                job.withOutput(folder + "/local", false).fit(Sparks::never),
                job.withOutput(folder + "/remote", false).fit(spark()));
    }

    @Test
    @Thorough
    void soAreGroupsThatFailOrMustBeRefinedInAModelThatIsNotSaved() throws IOException {
        Dataset<Row> rows = TypedRows.rows()
                .selectExpr("whole", "x", "if(whole = 4, null, y) as y", "if(whole = 9, x + y * 1e-5, id) as z");
        Regression job = Regression.parse("by = whole, solver = gram")
                .option("formula", "y ~ x + z")
                .withData(TypedRows.file(rows, folder, "parquet"));

        LinearModel local = job.fit(Sparks::never);

        assertSame(local, job.withOutput(folder + "/remote", false).fit(spark()));
        assertThat(local.warnings()).singleElement().asString().startsWith("1 of 3 groups could not be fitted");
        assertThat(local.dataset(spark(), "summary").select("passes").distinct().count())
                .isEqualTo(2);
    }

    @Test
    void manyGroupsGoToSparkAndLeaveNothingBehind() throws IOException {
        String data = TypedRows.file(Sparks.range(5001, 1, "id", "1D as y"), folder, "csv");
        Path out = Files.createDirectory(folder.resolve("models"));
        Regression job = Regression.parse("by = id").option("formula", "y ~ 1").withData(data);

        assertThatThrownBy(() -> job.withOutput(out + "/model", false).fit(Sparks::never))
                .hasMessage("Spark was started");
        assertThat(out).isEmptyDirectory();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
        parquet | cast(x as decimal(9, 3))
        parquet | cast(null as double)
        parquet | date'1500-01-01'
        parquet | interval 3 months
        parquet | cast(x'ff' as string)
        json    | array(x)
        """)
    void anUncertainColumnGoesToSpark(String format, String column) throws IOException {
        spark().conf().set("spark.sql.parquet.datetimeRebaseModeInWrite", "LEGACY");
        String data;
        try {
            data = TypedRows.file(TypedRows.rows().selectExpr("y", column + " as z"), folder, format);
        } finally {
            spark().conf().unset("spark.sql.parquet.datetimeRebaseModeInWrite");
        }
        Regression job = Regression.of("y ~ 1").withData(data);

        assertThatThrownBy(() -> job.fit(Sparks::never)).hasMessage("Spark was started");
    }

    private static void assertSame(LinearModel local, LinearModel remote) {
        assertThat(local.input()).isEqualTo(remote.input());
        assertThat(local.warnings()).isEqualTo(remote.warnings());
        assertThat(local.tableNames()).isEqualTo(remote.tableNames());
        for (String name : remote.tableNames()) {
            LocalTable actual = table(local, name);
            LocalTable expected = table(remote, name);
            assertThat(actual.columns()).as(name).isEqualTo(expected.columns());
            assertThat(actual.rows()).as(name).hasSameSizeAs(expected.rows());
            List<String> columns = expected.names();
            for (int i = 0; i < actual.rows().size(); i++) {
                for (int j = 0; j < columns.size(); j++) {
                    Object cell = actual.rows().get(i).get(j);
                    Object value = expected.rows().get(i).get(j);
                    if (value instanceof Double number
                            && Double.isFinite(number)
                            && local.groupColumns().isEmpty()) {
                        // Clusters are added up in another order.
                        Expect.digits(name + "." + columns.get(j), (Double) requireNonNull(cell), number, 10);
                    } else {
                        assertThat(cell)
                                .as("%s.%s", name, columns.get(j))
                                .isEqualTo(
                                        switch (columns.get(j)) {
                                            case "engine" -> "in-process";
                                            case "reader" -> null;
                                            default -> value;
                                        });
                    }
                }
            }
        }
    }

    /** Groups come in any order, and the rows of each in their own. */
    private static LocalTable table(LinearModel model, String name) {
        if (model.tables().containsKey(name)) {
            return LocalTable.of(model.table(name));
        }
        LocalTable table = InProcess.table(model, name).orElseThrow();
        List<Integer> by =
                model.groupColumns().stream().map(table.names()::indexOf).toList();
        return new LocalTable(
                table.columns(),
                table.rows().stream()
                        .sorted(Comparator.comparing(
                                row -> by.stream().map(j -> row.get(j) + ",").collect(Collectors.joining())))
                        .toList());
    }
}
