package io.plumbline;

import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.internal.common.Failures;
import io.plumbline.testing.CountingFileSystem;
import io.plumbline.testing.Expect;
import io.plumbline.testing.FaultyFileSystem;
import io.plumbline.testing.FixtureFileSystem;
import io.plumbline.testing.Lake;
import io.plumbline.testing.Thorough;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a state's folder goes through: many days, rivals, kills, and a change of format. */
class StateStorageTest {
    private static final Path FORMATS = Path.of("src/test/resources/formats");

    /** {@code formats/lake} has generated rows. Release 0.1.0 stored {@code 1-holdout/state} for this job. */
    static final Regression STORED = Regression.parse("""
            formula = "y ~ x * brand", weights = w, holdout = "day >= '2024-01-31'", data.path = "fixture:/formats/lake"
            """);

    @TempDir
    Path folder;

    /** Takes {@code state} or {@code state-of-groups}, and stores it in {@code formats/2}, where it is never written again. */
    public static void main(String[] name) {
        mountFixtures();
        (name[0].equals("state") ? STORED : STORED.withGroups("shop"))
                .withState(FORMATS + "/2/" + name[0])
                .fit(spark());
        spark().stop();
    }

    static void mountFixtures() {
        spark().sparkContext().hadoopConfiguration().set("fs.fixture.impl", FixtureFileSystem.class.getName());
    }

    private Path state() {
        return folder.resolve("state");
    }

    private List<String> files() throws IOException {
        try (Stream<Path> files = Files.list(state())) {
            return files.map(file -> file.getFileName().toString()).sorted().toList();
        }
    }

    private void restore(Path copy) throws IOException {
        FileUtils.deleteDirectory(state().toFile());
        FileUtils.copyDirectory(copy.toFile(), state().toFile());
    }

    @ParameterizedTest
    @ValueSource(strings = {"1-holdout", "2"})
    void aStoredStateServesAHoldoutThatHasMoved(String version) throws IOException {
        mountFixtures();
        restore(FORMATS.resolve(version + "/state"));

        assertThat(new Lake(folder)
                        .refit(STORED.withHoldout("day >= '2024-01-30'"), 2, 2)
                        .warnings())
                .noneMatch(warning -> warning.contains("state"));
        assertThat(files()).contains("state.json").doesNotContain("sketches.parquet", ".staged-by");
    }

    @Thorough
    @Test
    void anUpgradeMayBeKilledAtAnyChange() throws IOException {
        mountFixtures();
        FaultyFileSystem.install(spark().sparkContext().hadoopConfiguration());
        Regression job = STORED.withState("faulty:" + state());
        LinearModel scratch = STORED.fit(spark());
        int change = 0;
        for (boolean died = true; died; change++) {
            restore(FORMATS.resolve("1-holdout/state"));
            died = FaultyFileSystem.diesAt(change, () -> job.fit(spark()));

            LinearModel next = job.fit(spark());
            Lake.assertSame(next, scratch);
            assertThat(next.summary().get(0, "rows_reused")).isEqualTo(3L * Lake.ROWS);
            assertThat(files()).doesNotContain("sketches.parquet").hasSizeLessThanOrEqualTo(5);
        }
        assertThat(change).isGreaterThan(8);
    }

    /** A release that was killed between its two renames left the state beside its folder. */
    @Thorough
    @Test
    void aFirstVersionThatWasMovedAsideIsFound() throws IOException {
        mountFixtures();
        FileUtils.copyDirectory(
                FORMATS.resolve("1-holdout/state").toFile(),
                folder.resolve(".state.previous-abc-1-" + System.currentTimeMillis() + "-def")
                        .toFile());

        new Lake(folder).refit(STORED, 1, 3);
    }

    @Test
    void aNewerFormatIsRefusedAndKept() throws IOException {
        Lake lake = new Lake(folder);
        lake.add(1, 1);
        Files.writeString(
                Files.createDirectory(state()).resolve("state.json"),
                "{\"format\": \"plumbline-state\", \"format_version\": 3}");

        Expect.refusal(() -> lake.job("y ~ x", "").withState(state().toString()).fit(spark()), "Upgrade");
        assertThat(files()).containsExactly("state.json");
    }

    @Thorough
    @Test
    void aDayAmongAThousandWritesLittle() throws IOException {
        Lake lake = new Lake(folder);
        lake.add(1, 1000);
        Regression plain = lake.job("y ~ x * brand", "");
        Regression job = plain.withState(CountingFileSystem.path(state()));
        job.fit(spark());
        long whole = FileUtils.sizeOfDirectory(state().toFile());

        for (int day = 1001; day <= 1004; day++) {
            lake.add(day, day);
            lake.remove(day - 1000);
            List<CountingFileSystem.Request> requests = CountingFileSystem.during(() -> job.fit(spark()), count -> {});
            List<File> created = requests.stream()
                    .filter(request -> request.verb().equals("create"))
                    .map(request -> request.file().toFile())
                    .toList();
            assertThat(created).hasSize(2);
            assertThat(created.stream().mapToLong(File::length).sum()).isLessThan(whole / 100);
            assertThat(requests).hasSizeLessThan(20);
        }
        assertThat(CountingFileSystem.during(() -> job.fit(spark()), count -> {}))
                .allMatch(request -> request.verb().equals("open"));
        lake.refit(plain, 0, 1000);
    }

    /** The rival also sees a day more, merges the segments that the first run is reading, and deletes them. */
    @Thorough
    @Test
    void anotherRunMayComeBetweenAnyTwoRequests() throws IOException {
        Lake lake = new Lake(folder);
        lake.add(1, 1);
        Regression plain = lake.job("y ~ x + brand", "");
        plain.withState(folder + "/first").fit(spark());
        lake.write(2, 2, "acme");
        LinearModel scratch = plain.fit(spark());
        Regression job = plain.withState(CountingFileSystem.path(state()));

        int step = 0;
        for (boolean[] met = {true}; met[0]; step++) {
            restore(folder.resolve("first"));
            lake.remove(3);
            met[0] = false;
            int when = step;
            CountingFileSystem.during(() -> Lake.assertSame(job.fit(spark()), scratch), count -> {
                if (count == when) {
                    met[0] = true;
                    Failures.explaining("", () -> {
                        lake.add(3, 3);
                        return plain.withState(state().toString()).fit(spark());
                    });
                }
            });
            LinearModel next = job.fit(spark());
            assertThat(next.warnings()).isEmpty();
            assertThat(next.summary().number(0, "rows_reused")).isGreaterThanOrEqualTo(2 * Lake.ROWS);
            assertThat(files()).hasSizeLessThanOrEqualTo(5);
        }
        assertThat(step).isGreaterThan(7);
    }

    @Thorough
    @Test
    void damageCostsOnlyTheDaysInItsSegment() throws IOException {
        Lake lake = new Lake(folder);
        lake.add(1, 5);
        Regression job = lake.job("y ~ x", "");
        lake.refit(job, 5, 0);
        lake.add(6, 6);
        lake.refit(job, 1, 5);

        Files.delete(state().resolve(files().stream()
                .filter(name -> name.startsWith("0000000002") && name.endsWith(".sketches"))
                .findFirst()
                .orElseThrow()));
        assertThat(lake.refit(job, 1, 5).warnings()).singleElement().asString().contains("is missing");
        Files.writeString(state().resolve("state.json"), "{");
        assertThat(lake.refit(job, 0, 6).warnings()).singleElement().asString().contains("state.json");
        assertThat(lake.refit(job, 0, 6).warnings()).isEmpty();
    }
}
