package io.plumbline;

import static io.plumbline.testing.Lake.day;
import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.testing.CountingFileSystem;
import io.plumbline.testing.Expect;
import io.plumbline.testing.Lake;
import io.plumbline.testing.Thorough;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GroupStateTest {
    private static final Set<String> OF_THE_RUN =
            Set.of("rows_read", "rows_reused", "passes", "kernel", "refined", "solver", "reader");

    /** One row of each day has no shop. */
    private static final long IN_GROUPS = Lake.ROWS - 1;

    @TempDir
    Path folder;

    private Lake lake;

    @BeforeEach
    void fillTheLake() throws IOException {
        lake = new Lake(folder);
        lake.add(1, 3);
    }

    private static List<Row> rows(LinearModel model, String table) {
        // The sort is stable, and a group's rows are in their own order.
        return model.dataset(spark(), table).collectAsList().stream()
                .sorted(Comparator.comparing(row -> row.get(0).toString()))
                .toList();
    }

    /** Runs with the state, compares with a fit from scratch, and checks how many days were read and reused. */
    private LinearModel refit(Regression job, int read, int reused) {
        LinearModel model = job.withState(folder + "/state").fit(spark());
        LinearModel scratch = job.fit(spark());
        assertThat(model.tableNames()).containsExactlyInAnyOrderElementsOf(scratch.tableNames());
        for (String table : List.of("coefficients", "summary", "holdout", "backtest")) {
            if (scratch.tableNames().contains(table)) {
                assertSame(rows(model, table), rows(scratch, table));
            }
        }
        List<Row> summary = rows(model, "summary");
        assertThat(Stream.of("rows_read", "rows_reused")
                        .map(column -> summary.stream()
                                .mapToLong(row -> row.<Long>getAs(column))
                                .sum()))
                .containsExactly(read * IN_GROUPS, reused * IN_GROUPS);
        assertThat(model.warnings()).containsAll(scratch.warnings());
        return model;
    }

    private static void assertSame(List<Row> actual, List<Row> expected) {
        assertThat(actual).hasSameSizeAs(expected).isNotEmpty();
        for (int i = 0; i < expected.size(); i++) {
            for (String column : expected.get(i).schema().fieldNames()) {
                Object value = actual.get(i).getAs(column);
                Object wanted = expected.get(i).getAs(column);
                if (value instanceof Double number && wanted instanceof Double other) {
                    Expect.digits(column, number, other, 7);
                } else if (!OF_THE_RUN.contains(column)) {
                    assertThat(value).as(column).isEqualTo(wanted);
                }
            }
        }
    }

    @Test
    void aNewDayIsAllThatIsRead() throws IOException {
        Regression job = lake.job("y ~ x + brand", "by = shop");
        job.withState(folder + "/state").fit(spark());
        lake.write(4, 4, "acme");

        refit(job, 1, 3);
    }

    @Thorough
    @Test
    void aStoredStateOfTheSecondVersionIsReused() throws IOException {
        StateStorageTest.mountFixtures();
        FileUtils.copyDirectory(
                new File("src/test/resources/formats/2/state-of-groups"),
                folder.resolve("state").toFile());

        refit(StateStorageTest.STORED.withGroups("shop"), 1, 3);
    }

    @Thorough
    @Test
    void followsChangedAndRemovedDays() throws IOException {
        Regression job =
                lake.job("y ~ x + brand", "by = shop, weights = w, method = ridge, lambda = [0.1, 1], folds = 3");
        lake.write(3, 3, "acme");
        job.withState(folder + "/state").fit(spark());
        lake.write(2, 20, "best");
        lake.remove(3);
        refit(job, 1, 1);

        assertThat(job.withGroups("shop", "day")
                        .withState(folder + "/state")
                        .fit(spark())
                        .warnings())
                .anyMatch(warning -> warning.contains("rebuilt") && warning.contains("by"));
    }

    @Thorough
    @Test
    void aHoldoutAndABacktestReadOnlyTheHeldOutDays() throws IOException {
        Regression job = lake.job("y ~ x + brand", "by = shop, weights = w").withBacktest("day", 2);
        lake.add(4, 5);
        job.withHoldout("day >= '" + day(4) + "'").withState(folder + "/state").fit(spark());
        lake.add(6, 6);
        refit(job.withHoldout("day >= '" + day(5) + "'"), 2, 4);
        refit(job.withHoldout("day = '" + day(6) + "' and x > 0"), 1, 5);

        lake.write(7, 7, "acme");
        assertThat(refit(job, 7, 0).warnings()).anyMatch(warning -> warning.contains("has a new level"));
    }

    @Thorough
    @ParameterizedTest
    @CsvSource({"'y ~ poly(x, 2)', seed = 1", "y ~ x, covariance = HC1"})
    void whatSketchesCannotServeIsFittedFromTheRows(String formula, String keys) {
        assertThat(refit(lake.job(formula, keys).withGroups("shop"), 3, 0).warnings())
                .anyMatch(warning -> warning.contains("the state was not used"));
    }

    @Thorough
    @Test
    void aGroupWithAWrongRowFailsAloneUntilThatIsGone() throws IOException {
        Regression job = lake.job("y ~ x", "by = shop, weights = w").withState(folder + "/state");
        Files.writeString(lake.partition(1).resolve("more.csv"), "id,y,x,brand,shop,w,hour\n1,1,1,best,s1,-1,1\n");
        job.fit(spark());

        assertThat(job.fit(spark()).warnings()).anyMatch(warning -> warning.contains("For shop = s1: The weight 'w'"));
        lake.add(1, 1);
        refit(job.option("state", null), 1, 2);
    }

    @Thorough
    @Test
    void onlyTasksTouchTheSketchesAndDamageIsMended() throws IOException {
        Regression job = lake.job("y ~ x", "by = shop");
        Regression counted = job.withState(CountingFileSystem.path(folder.resolve("state")));
        counted.fit(spark());
        lake.add(4, 6);
        Set<Integer> onDriver = ConcurrentHashMap.newKeySet();

        List<CountingFileSystem.Request> requests = CountingFileSystem.during(() -> counted.fit(spark()), count -> {
            if (TaskContext.get() == null) {
                onDriver.add(count);
            }
        });

        assertThat(requests).anyMatch(request -> request.verb().equals("delete"));
        assertThat(onDriver.stream().map(requests::get))
                .noneMatch(request -> !request.verb().equals("delete")
                        && request.file().toString().endsWith(".sketches"));
        try (Stream<Path> files = Files.list(folder.resolve("state"))) {
            Files.writeString(
                    files.filter(file -> file.toString().endsWith(".sketches"))
                            .findFirst()
                            .orElseThrow(),
                    "x");
        }
        assertThat(refit(job, 6, 0).warnings()).anyMatch(warning -> warning.contains("damaged"));
    }
}
