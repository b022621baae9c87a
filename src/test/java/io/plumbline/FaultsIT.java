package io.plumbline;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.testing.Cluster;
import io.plumbline.testing.Command;
import io.plumbline.testing.Sabotage;
import io.plumbline.testing.Thorough;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A task that fails, an executor that dies and a task that hangs, on separate executor JVMs. */
@Thorough
class FaultsIT {
    @Test
    void changeNeitherTheEstimatesNorTheCounts(@TempDir Path folder) throws Exception {
        Path data = Files.createDirectory(folder.resolve("data"));
        Random random = new Random(3);
        for (int file = 0; file < 8; file++) {
            Files.writeString(
                    data.resolve(file + ".csv"),
                    IntStream.range(5000 * file, 5000 * (file + 1))
                            .mapToObj(id -> id + "," + (id % 50 == 0 ? "" : random.nextGaussian()) + ","
                                    + random.nextGaussian())
                            .collect(joining("\n", "id,x,y\n", "\n")));
        }
        Path markers = Files.createDirectory(folder.resolve("markers"));
        // The second run finds that every fault has struck.
        Files.writeString(folder.resolve("job.conf"), """
                data.path = "%s"
                data.query = "select * from data where reflect('%s', 'at', '%s', cast(id as long)) = 'ok'"
                formula = "y ~ x"
                refine = never
                """.formatted(data, Sabotage.class.getName(), markers));
        String classes = Path.of("target/test-classes").toAbsolutePath().toString();
        List<String> arguments = List.of(
                "--jars",
                Command.jar(Path.of(classes), Sabotage.class, folder.resolve("sabotage.jar"))
                        .toString(),
                "--files",
                folder.resolve("job.conf").toString(),
                "--conf",
                "spark.sql.files.maxPartitionBytes=1m",
                "--conf",
                "spark.speculation=true",
                "--conf",
                "spark.speculation.quantile=0.8",
                "--conf",
                "spark.speculation.efficiency.enabled=false",
                "--conf",
                "spark.locality.wait=0",
                "target/plumbline.jar",
                "fit",
                "job.conf",
                "job.conf",
                "--format",
                "json");
        Command submit;
        try (Cluster cluster = new Cluster(folder.resolve("spark"))) {
            cluster.startStandalone();
            submit = cluster.submit(arguments);
        }

        assertThat(submit.code()).as(submit.err()).isZero();
        assertThat(markers.toFile().list()).containsExactlyInAnyOrder("throw", "halt", "hang");
        assertThat(submit.err()).contains("A sabotaged task", "Lost executor", "speculatable");
        List<String> lines = submit.out().lines().toList();
        assertThat(lines).hasSize(2);
        assertThat(lines.get(0)).isEqualTo(lines.get(1)).contains("\"rows_read\":40000", "\"rows_dropped\":800");
    }
}
