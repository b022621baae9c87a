package io.plumbline.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.testing.Sparks;
import io.plumbline.testing.Thorough;
import java.io.ByteArrayOutputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import javax.tools.ToolProvider;
import org.apache.spark.sql.Dataset;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Thorough
class BothImportsTest {
    @Test
    void aProgramForMllibGivesTheSameResultsWithOurImports(@TempDir Path folder) throws Exception {
        String source = Files.readString(Path.of("src/test/resources/ml/Program.java"));
        String changed = source.replace("import org.apache.spark.ml.regression.", "import io.plumbline.ml.");
        assertThat(changed).doesNotContain("ml.regression");

        Map<?, ?> theirs = run(source, folder.resolve("theirs"));
        Map<?, ?> ours = run(changed, folder.resolve("ours"));
        assertThat(ours.keySet()).isEqualTo(theirs.keySet());
        SoftAssertions.assertSoftly(softly -> theirs.forEach((name, expected) -> {
            if (expected instanceof double[] numbers) {
                softly.assertThat((double[]) ours.get(name)).as("%s", name).containsExactly(numbers, within(1e-8));
            } else {
                softly.assertThat((Object) ours.get(name)).as("%s", name).isEqualTo(expected);
            }
        }));
    }

    private static Map<?, ?> run(String source, Path folder) throws Exception {
        Path file = Files.writeString(Files.createDirectories(folder).resolve("Program.java"), source);
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int code = ToolProvider.getSystemJavaCompiler()
                .run(null, errors, errors, "-proc:none", "-cp", System.getProperty("java.class.path"), file.toString());
        assertThat(code).as(errors.toString(StandardCharsets.UTF_8)).isZero();
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {folder.toUri().toURL()}, BothImportsTest.class.getClassLoader())) {
            return (Map<?, ?>) loader.loadClass("Program")
                    .getMethod("run", Dataset.class, String.class)
                    .invoke(null, Sparks.rides(), folder.toString());
        }
    }
}
