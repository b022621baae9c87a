package io.plumbline;

import static io.plumbline.testing.Sparks.rides;
import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.testing.Expect;
import io.plumbline.testing.FaultyFileSystem;
import io.plumbline.testing.Thorough;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Killed and concurrent runs. */
class PublishingTest {
    @TempDir
    Path folder;

    private static LinearModel small(String formula) {
        return Regression.of(formula)
                .option("method", "ridge")
                .option("lambda", 1)
                .fit(rides());
    }

    @Test
    @Thorough
    void aRunKilledAtAnyChangeLeavesTheOldModelOrTheNew() {
        FaultyFileSystem.install(spark().sparkContext().hadoopConfiguration());
        LinearModel old = small("minutes ~ km");
        LinearModel fresh = small("minutes ~ wind");
        String out = "faulty:" + folder.resolve("model");
        List<String> survivors = new ArrayList<>();
        for (boolean died = true; died; ) {
            old.save(spark(), out, true);
            assertThat(folder.toFile().list()).as("leftovers").containsExactly("model");
            died = FaultyFileSystem.diesAt(survivors.size(), () -> fresh.save(spark(), out, true));
            assertThat(FaultyFileSystem.diesAt(0, () -> LinearModel.load(spark(), out)))
                    .as("reading writes")
                    .isFalse();
            LinearModel found = LinearModel.load(spark(), out);
            assertThat(found.tables()).isIn(old.tables(), fresh.tables());
            survivors.add(found.formula());
        }
        assertThat(survivors).hasSizeGreaterThan(20).isSorted().contains(old.formula(), fresh.formula());
    }

    @Test
    void aLinkStillLeadsToAModelThatAKilledRunHadMovedAside() throws IOException {
        Path model = folder.resolve("model");
        String link = Files.createSymbolicLink(folder.resolve("current"), Path.of("model"))
                .toString();
        small("minutes ~ km").save(spark(), model.toString(), false);
        Files.move(model, folder.resolve(".model.previous-0-1-1-0.1"));

        assertThat(LinearModel.load(spark(), link).formula()).isEqualTo("minutes ~ km");
        small("minutes ~ wind").save(spark(), link, true);
        assertThat(LinearModel.load(spark(), model.toString()).formula()).isEqualTo("minutes ~ wind");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("current", "model");
    }

    @Test
    @Thorough
    void aRunKilledAtAnyChangeLeavesAStateThatNeedsNoRebuilding() throws IOException {
        FaultyFileSystem.install(spark().sparkContext().hadoopConfiguration());
        Path data = Files.createDirectory(folder.resolve("data"));
        Files.writeString(data.resolve("a.csv"), "x,y\n0,1\n1,3\n");
        Regression job = Regression.of("y ~ x")
                .option("data.path", data.toString())
                .option("state", "faulty:" + folder.resolve("state"));
        job.fit(spark());
        int change = 0;
        for (boolean died = true; died; change++) {
            Files.deleteIfExists(data.resolve("b" + (change - 1) + ".csv"));
            Files.writeString(data.resolve("b" + change + ".csv"), "x,y\n2,2\n3,6\n");
            died = FaultyFileSystem.diesAt(change, () -> job.fit(spark()));
            LinearModel next = job.fit(spark());
            assertThat(next.estimate("x")).isCloseTo(1.4, within(1e-14));
            assertThat(next.summary().number(0, "rows_reused")).isGreaterThanOrEqualTo(2);
            assertThat(folder.toFile().list()).containsExactlyInAnyOrder("data", "state");
        }
        assertThat(change).isGreaterThan(4);
    }

    @Test
    @Thorough
    void aReaderGetsTheOldModelOrTheNewAtEveryStepOfASlowRetrain() {
        FaultyFileSystem.install(spark().sparkContext().hadoopConfiguration());
        String out = "faulty:" + folder.resolve("model");
        Regression.of("minutes ~ km")
                .option("observations", true)
                .option("holdout", 0.5)
                .option("out", out)
                .fit(rides());
        LinearModel fresh = Regression.of("minutes ~ wind")
                .option("observations", true)
                .option("out", folder.resolve("other").toString())
                .fit(rides());
        Map<String, Long> rows = new LinkedHashMap<>();

        FaultyFileSystem.observing(() -> fresh.save(spark(), out, true), () -> {
            LinearModel found = LinearModel.load(spark(), out);
            // Reading it at each step would take a Spark job each.
            rows.computeIfAbsent(
                    found.formula(),
                    formula -> found.dataset(spark(), "observations").count());
            assertThat(found.summary().number(0, "nobs")).isEqualTo((double) rows.get(found.formula()));
        });

        assertThat(rows.keySet()).containsExactly("minutes ~ km", "minutes ~ wind");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("model", "other");
        assertThat(folder.resolve("model").toFile().list())
                .containsExactlyInAnyOrder(folder.resolve("other").toFile().list());
    }

    @Test
    @Thorough
    void aLoadedModelNeverReadsTheTablesOfTheOneThatReplacedIt() {
        String out = folder.resolve("model").toString();
        Regression job = Regression.of("minutes ~ km")
                .option("by", "area")
                .option("out", out)
                .option("overwrite", true);
        job.fit(rides());
        LinearModel loaded = LinearModel.load(spark(), out);
        loaded.save(spark(), out, true);
        assertThat(loaded.predict(rides()).count()).isEqualTo(240);

        // Its files have the same sizes.
        job.fit(rides());
        Expect.refusal(() -> loaded.predict(rides()), "replaced after it was loaded");
    }

    /** Release 0.1.0 moved the old folder aside, left a note, and moved the new one in, each file by file. */
    @ParameterizedTest
    @CsvSource({"faulty:, previous", "faulty:, staging", "'', previous", "'', staging"})
    void whatAKilledRunOfTheFirstReleaseLeftIsReadAndThenClearedAway(String scheme, String role) throws IOException {
        FaultyFileSystem.install(spark().sparkContext().hadoopConfiguration());
        String run = "-9a3f-4711-1700000000000-77e1";
        Path aside = folder.resolve(".model." + role + run);
        small("minutes ~ km").save(spark(), aside.toString(), false);
        if (role.equals("staging")) {
            Files.createFile(folder.resolve(".model.committing" + run));
        }
        if (!scheme.isEmpty()) {
            Files.move(
                    aside.resolve("summary"),
                    Files.createDirectory(folder.resolve("model")).resolve("summary"));
        }
        String out = scheme + folder.resolve("model");
        assertThat(LinearModel.load(spark(), out).formula()).isEqualTo("minutes ~ km");
        Expect.refusal(() -> small("minutes ~ wind").save(spark(), out, false), "already exists");

        age(Duration.ofDays(3));
        small("minutes ~ wind").save(spark(), out, true);
        assertThat(LinearModel.load(spark(), out).formula()).isEqualTo("minutes ~ wind");
        assertThat(folder.toFile().list()).containsExactly("model");
    }

    @Test
    void aRunOnAnotherMachineIsLeftAloneUntilItHasBeenSilentForTwoDays() throws IOException {
        Path staging = Files.createDirectory(folder.resolve(".model.staging-9a3f-4711-1700000000000-77e1"));
        Files.writeString(staging.resolve("part-0"), "rows");
        LinearModel model = small("minutes ~ km");

        age(Duration.ofHours(47));
        model.save(spark(), folder.resolve("model").toString(), true);
        assertThat(staging.resolve("part-0")).hasContent("rows");

        age(Duration.ofHours(49));
        model.save(spark(), folder.resolve("model").toString(), true);
        assertThat(staging).doesNotExist();
    }

    private void age(Duration age) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.toList()) {
                Files.setLastModifiedTime(file, FileTime.from(Instant.now().minus(age)));
            }
        }
    }

    @Test
    @Thorough
    void threeWritersAndAReaderNeverSeeAMix() {
        List<LinearModel> models = List.of(small("minutes ~ km"), small("minutes ~ wind"), small("minutes ~ pulse"));
        String out = folder.resolve("model").toString();
        models.get(0).save(spark(), out, false);
        CompletableFuture<Void> writers = CompletableFuture.allOf(models.stream()
                .map(model -> CompletableFuture.runAsync(
                        () -> IntStream.range(0, 25).forEach(i -> model.save(spark(), out, true)),
                        task -> new Thread(task).start()))
                .toArray(CompletableFuture[]::new));
        do {
            assertThat(LinearModel.load(spark(), out).tables())
                    .isIn(models.stream().map(LinearModel::tables).toList());
        } while (!writers.isDone());
        writers.join();
        assertThat(folder.toFile().list()).containsExactly("model");
    }
}
