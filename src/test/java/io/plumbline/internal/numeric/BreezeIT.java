package io.plumbline.internal.numeric;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ludovic.netlib.lapack.LAPACK;
import io.plumbline.testing.Command;
import io.plumbline.testing.Expect;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** A fresh JVM without a native BLAS or FMA, and without our logging. {@code .ci/spark-releases} tries each Spark. */
@EnabledOnOs(OS.LINUX)
class BreezeIT {
    private static final String HOST = "The application's own turn.\n";

    @Test
    void printsNothingAndLeavesTheApplicationItsOwnNetlib(@TempDir Path folder) throws Exception {
        Path classes = folder.resolve("classes.log");
        Path temporary = Files.createDirectory(folder.resolve("temporary"));
        Command run = Command.run(
                Path.of("").toAbsolutePath(),
                Map.of(),
                List.of(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx512m",
                        "-XX:-UseFMA",
                        "-Xlog:class+load:file=" + classes,
                        "-Djava.io.tmpdir=" + temporary,
                        "-Ddev.ludovic.netlib.blas.nativeLib=libmissing.so",
                        "-Ddev.ludovic.netlib.lapack.nativeLib=libmissing.so",
                        "-cp",
                        String.join(
                                File.pathSeparator,
                                System.getProperty("application", "target/plumbline.jar"),
                                "target/test-classes",
                                Files.readString(Path.of(
                                                System.getProperty("spark.classpath.file", "target/spark.classpath")))
                                        .strip()),
                        Application.class.getName()));

        assertThat(run.code()).as(run.err()).isZero();
        // Only the application's own call looks for the library, and says so.
        assertThat(run.err()).startsWith(HOST).containsAnyOf("dlopen", "Failed to load");
        assertThat(temporary).isEmptyDirectory();
        assertThat(Files.readString(classes))
                .contains("breeze.linalg.svd$", "org.netlib.lapack.Dgesdd")
                .doesNotContain("dev.ludovic.netlib.blas");

        // Ones on and above the diagonal give the singular values 1 / (2 sin((2k − 1)π / (4n + 2))).
        List<String> values = run.out().lines().toList();
        assertThat(values).hasSize(Svd.WIDE);
        for (int k = 1; k <= Svd.WIDE; k++) {
            double expected = 0.5 / Math.sin((2 * k - 1) * Math.PI / (4 * Svd.WIDE + 2));
            Expect.digits("value " + k, Double.parseDouble(values.get(k - 1)), expected, 12);
        }
    }

    static final class Application {
        private Application() {}

        public static void main(String[] unused) {
            Matrix ones = new Matrix(Svd.WIDE + 1, Svd.WIDE);
            for (int j = 0; j < Svd.WIDE; j++) {
                for (int i = 0; i <= j; i++) {
                    ones.set(i, j, 1);
                }
            }
            for (double value : Svd.of(ones).values()) {
                System.out.println(value);
            }
            System.err.print(HOST);
            LAPACK.getInstance();
        }
    }
}
