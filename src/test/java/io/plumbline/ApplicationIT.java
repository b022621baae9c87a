package io.plumbline;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.testing.Cluster;
import io.plumbline.testing.Command;
import io.plumbline.testing.Exercise;
import io.plumbline.testing.Sparks;
import java.io.File;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.dhatim.fastexcel.Workbook;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Submits {@link Exercise}. {@code .ci/spark-releases} runs this for each release of Spark. */
@EnabledIfSystemProperty(named = "application", matches = ".+")
class ApplicationIT {
    @Test
    void worksOnTheCallersSession(@TempDir Path folder) throws Exception {
        Path workbook = folder.resolve("line.xlsx");
        try (OutputStream out = Files.newOutputStream(workbook);
                var book = new Workbook(out, "test", "1.0")) {
            var sheet = book.newWorksheet("Line");
            sheet.value(0, 0, "x");
            sheet.value(0, 1, "y");
            for (int x = 1; x <= 3; x++) {
                sheet.value(x, 0, x);
                sheet.value(x, 1, 2 * x);
            }
        }
        Path exchange = Files.createDirectories(Path.of("target/exchange")).toAbsolutePath();
        Command submit = new Cluster(folder.resolve("spark"))
                .submit(List.of(
                        "--conf",
                        "spark.serializer=org.apache.spark.serializer.KryoSerializer",
                        "--jars",
                        System.getProperty("application"),
                        "--class",
                        Exercise.class.getName(),
                        Command.jar(Path.of("target/test-classes"), Exercise.class, folder.resolve("exercise.jar"))
                                .toString(),
                        new File(Sparks.RIDES).getAbsolutePath(),
                        folder.toString(),
                        exchange.toString(),
                        workbook.toString()));
        assertThat(submit.code())
                .as(submit.err()
                        .lines()
                        .filter(line -> !line.contains(" INFO "))
                        .collect(joining("\n")))
                .isZero();
        assertThat(submit.out().lines()).hasSize(exchange.toFile().list().length);
        System.out.print(submit.out());
    }
}
