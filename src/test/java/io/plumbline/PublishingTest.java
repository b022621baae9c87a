package io.plumbline;

import static io.plumbline.testing.Sparks.rides;
import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.testing.FaultyFileSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRunKilledAtAnyChangeLeavesTheOldModelOrTheNew(boolean objectStore) {
        FaultyFileSystem.install(spark().sparkContext().hadoopConfiguration(), objectStore);
        LinearModel old = small("minutes ~ km");
        LinearModel fresh = small("minutes ~ wind");
        String out = "faulty:" + folder.resolve("model");
        List<String> survivors = new ArrayList<>();
        for (boolean died = true; died; ) {
            old.save(spark(), out, true);
            assertThat(folder.toFile().list()).as("leftovers").containsExactly("model");
            died = FaultyFileSystem.diesAt(survivors.size(), () -> fresh.save(spark(), out, true));
            // The command that recovers may be killed too.
            FaultyFileSystem.diesAt(survivors.size() % 4, () -> LinearModel.load(spark(), out));
            LinearModel found = LinearModel.load(spark(), out);
            assertThat(found.tables()).isIn(old.tables(), fresh.tables());
            survivors.add(found.formula());
        }
        assertThat(survivors).hasSizeGreaterThan(20).isSorted().contains(old.formula(), fresh.formula());
    }

    @Test
    void aRunKilledAtAnyChangeLeavesAStateThatNeedsNoRebuilding() throws IOException {
        FaultyFileSystem.install(spark().sparkContext().hadoopConfiguration(), true);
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
        assertThat(change).isGreaterThan(15);
    }

    @Test
    void twoWritersAndAReaderNeverSeeAMix() {
        List<LinearModel> models = List.of(small("minutes ~ km"), small("minutes ~ wind"));
        String out = folder.resolve("model").toString();
        models.get(0).save(spark(), out, false);
        CompletableFuture<Void> writers = CompletableFuture.allOf(models.stream()
                .map(model -> CompletableFuture.runAsync(
                        () -> IntStream.range(0, 40).forEach(i -> model.save(spark(), out, true)),
                        task -> new Thread(task).start()))
                .toArray(CompletableFuture[]::new));
        do {
            assertThat(LinearModel.load(spark(), out).tables())
                    .isIn(models.get(0).tables(), models.get(1).tables());
        } while (!writers.isDone());
        writers.join();
        assertThat(folder.toFile().list()).containsExactly("model");
    }
}
