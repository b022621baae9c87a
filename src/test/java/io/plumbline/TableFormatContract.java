package io.plumbline;

import static io.plumbline.Refits.rows;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.plumbline.internal.data.Input;
import io.plumbline.internal.data.text.Usage;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.run.SparkRun;
import io.plumbline.testing.TableFormats;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What every table format must do, on its real library. Each needs another release of Spark than the other tests, so
 * {@code .ci/tables} runs each in a JVM of its own.
 */
abstract class TableFormatContract {
    @TempDir
    static Path warehouse;

    static SparkSession spark;

    @TempDir
    Path folder;

    Refits refits;

    /** Makes a table whose deletes leave its files as they are, and whose columns can be renamed. Returns its name. */
    abstract String create(String name, String partitioning);

    abstract Path location(String name);

    abstract void compact(String table, String where);

    abstract String version(String table);

    @BeforeAll
    static void start() {
        spark = TableFormats.start(warehouse);
    }

    @AfterAll
    static void stop() {
        spark.stop();
    }

    @BeforeEach
    void newState() {
        refits = new Refits(spark, folder.resolve("state"));
    }

    /** For so few rows, compiling a statement takes longer than interpreting it. Fits keep Spark's defaults. */
    static void sql(String statement) {
        Map<String, String> quick = Map.of(
                "spark.sql.codegen.wholeStage", "false",
                "spark.sql.codegen.factoryMode", "NO_CODEGEN",
                "spark.sql.adaptive.enabled", "false");
        quick.forEach(spark.conf()::set);
        try {
            spark.sql(statement).collectAsList();
        } finally {
            quick.keySet().forEach(spark.conf()::unset);
        }
    }

    static Regression byName(String table) {
        return Regression.of(Refits.FORMULA).option("data.table", table);
    }

    Regression byPath(String name) {
        return Regression.of(Refits.FORMULA).withData(location(name).toString());
    }

    @Test
    void aStateReadsOnlyThePartitionsThatChanged() throws IOException {
        String table = create("days", "partitioned by (day, city)");
        String all = "select * from " + table;
        Regression job = byName(table);
        sql("insert into " + table + " " + rows(0, 120));
        refits.refit(job, all, 120, 0);
        String first = version(table);

        sql("insert into " + table + " " + rows(120, 150));
        sql("delete from " + table + " where id between 45 and 49");
        refits.refit(job, all, 30 + 35, 80);

        // The file of the second day has deletes already, and gets no other change.
        sql("delete from " + table + " where id = 50");
        sql("update " + table + " set y = y + 9 where id < 5");
        sql("insert into " + table + " " + rows(150, 160));
        refits.refit(job, all, 34 + 40 + 40, 40);

        compact(table, "city = \"Oslo\"");
        refits.refit(job.withOutput(folder + "/model", false), all, 40, 114);
        JsonNode manifest =
                new ObjectMapper().readTree(folder.resolve("model/model.json").toFile());
        assertThat(manifest.at("/snapshot/version").asText()).isEqualTo(version(table));
        assertThat(manifest.path("provenance").has("snapshot")).isFalse();
        LinearModel.load(spark, folder + "/model").save(spark, folder + "/copy", false);
        assertThat(new ObjectMapper()
                        .readTree(folder.resolve("copy/model.json").toFile())
                        .path("snapshot"))
                .isEqualTo(manifest.path("snapshot"));

        refits.refit(job.option("holdout", "day > '2024-01-03'"), all + " where id < 120", 40, 114);
        refits.refit(job.option("window.column", "day").option("window.last", 3), all + " where id >= 40", 0, 114);
        LinearModel earlier =
                refits.refit(job.option("data.options.versionAsOf", first), all + " version as of " + first, 80, 40);
        assertThat(earlier.input()).endsWith("version " + first);
    }

    @Test
    void aStateFollowsFilesAndColumnsOfATableWithoutPartitions() {
        String table = create("flat", "");
        String all = "select * from " + table;
        Regression job = byPath("flat");
        sql("insert into " + table + " " + rows(0, 60));
        sql("insert into " + table + " " + rows(60, 100));
        refits.refit(job, all, 100, 0);

        sql("delete from " + table + " where id in (61, 62)");
        sql("alter table " + table + " rename column city to town");
        refits.refit(job, all, 38, 60);

        // The same files, names and types, and no write since.
        sql("alter table " + table + " rename column x to t");
        sql("alter table " + table + " rename column z to x");
        sql("alter table " + table + " rename column t to z");
        assertThat(refits.refit(job, all, 98, 0).warnings()).anyMatch(warning -> warning.contains("table's columns"));

        sql("alter table " + table + " drop column z");
        sql("alter table " + table + " add column z double after id");
        sql("insert into " + table + " " + rows(100, 130));
        refits.refit(job, all, 128, 0);
    }

    @Test
    void aWriteDuringAFitChangesNothing() throws IOException {
        String table = create("busy", "partitioned by (day)");
        sql("insert into " + table + " " + rows(0, 80));
        sql("delete from " + table + " where id % 9 = 0");
        Dataset<Row> before = refits.collect("select * from " + table + " where id > 3");
        String version = version(table);
        String query = "select * from data where id > 3";
        Job plain = byName(table).option("data.query", query).job();
        Job stateful = byPath("busy")
                .option("data.query", query)
                .option("state", folder + "/state")
                .job();
        Usage usage = new Usage(name -> true, Map.of());
        Input named = Input.open(spark, plain.data(), usage);
        Input located = Input.open(spark, stateful.data(), usage);

        sql("insert into " + table + " " + rows(80, 100));
        sql("delete from " + table + " where id % 9 = 1");
        for (LinearModel model : new LinearModel[] {
            new LinearModel(SparkRun.of(plain, named, Instant.now())),
            new LinearModel(SparkRun.of(stateful, located, Instant.now()))
        }) {
            Refits.assertFits(model, before);
            assertThat(model.input()).endsWith("version " + version);
        }
    }
}
