package io.plumbline.internal.data;

import static io.plumbline.testing.Sparks.rides;
import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.Regression;
import io.plumbline.testing.Expect;
import io.plumbline.testing.Sparks;
import io.plumbline.testing.Sweep;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InputTest {
    private static final Regression REGRESSION = Regression.of("minutes ~ km + bike + wet + climb");

    @TempDir
    Path folder;

    private static void assertSameFit(Regression regression) {
        Expect.sameCoefficients(
                regression.fit(spark()).coefficients(), REGRESSION.fit(rides()).coefficients(), 11);
    }

    @ParameterizedTest
    @ValueSource(strings = {"csv", "parquet", "orc", "json"})
    @Sweep(always = {2, 3})
    void detectsTheFormatOfAPartitionedFolder(String format) {
        String path = folder.resolve("rides").toString();
        rides().write()
                .partitionBy("bike")
                .format(format)
                .option("header", true)
                .save(path);
        assertSameFit(REGRESSION.option("data.path", path));
    }

    @Test
    void mergesTheColumnsOfOrcFiles() {
        spark().sql("select 1 x, 7 u").write().orc(folder + "/p=1");
        spark().sql("select 2.5D x, 'a' u, 3L z").write().orc(folder + "/p=2");
        Regression mean = Regression.of("x ~ 1").option("data.path", folder.toString());
        assertThat(mean.fit(spark()).estimate("(Intercept)")).isCloseTo(1.75, within(1e-12));
        assertThat(mean.option("formula", "z ~ 1").fit(spark()).estimate("(Intercept)"))
                .isCloseTo(3, within(1e-12));
        Expect.refusal(() -> mean.option("formula", "x ~ u").fit(spark()), "'u' is int in", "string in");
    }

    @Test
    void readsGlobsAndLists() {
        for (int part = 1; part <= 5; part++) {
            rides().where("part = " + part)
                    .write()
                    .parquet(folder.resolve("p" + part).toString());
        }
        assertSameFit(
                REGRESSION.option("data.path", List.of(folder + "/p[1-3]", folder + "/p4", folder + "/p5/*.parquet")));
        Expect.refusal(() -> REGRESSION.option("data.path", folder + "/q*").fit(spark()), "no data at", "q*");
    }

    @Test
    void readsATableAndLeavesTheCallersViewAlone() {
        rides().write().saveAsTable("rides");
        spark().range(3).createOrReplaceTempView("data");
        assertSameFit(REGRESSION
                .option("data.table", "rides")
                .option("data.query", "with a as (select * from data) select * from a; "));
        assertThat(spark().table("data").count()).isEqualTo(3);
        Expect.refusal(() -> REGRESSION.option("data.table", "raids").fit(spark()), "raids");
    }

    @Test
    void readsOnlyTheColumnsThatAreUsed() {
        Dataset<Row> data = Sparks.range(20, 1, "id", "id * id y", "cast(raise_error('read') as double) trap");
        assertThat(Regression.of("y ~ . - trap").fit(data).estimate("id")).isCloseTo(19, within(1e-12));
    }

    @Test
    void refusesAFileThatIsNotWhatItClaims() throws IOException {
        Path file = Files.writeString(folder.resolve("rides.parquet"), "minutes,km\n1,2\n3,4\n");
        Expect.refusal(() -> REGRESSION.option("data.path", file.toString()).fit(spark()), "rides.parquet");
    }
}
