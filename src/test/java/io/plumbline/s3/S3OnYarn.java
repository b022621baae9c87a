package io.plumbline.s3;

import static io.plumbline.testing.Sparks.spark;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.hadoop.yarn.api.records.FinalApplicationStatus.SUCCEEDED;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.LinearModel;
import io.plumbline.internal.common.Failures;
import io.plumbline.internal.common.Location;
import io.plumbline.testing.Command;
import io.plumbline.testing.Hdfs;
import io.plumbline.testing.Lake;
import io.plumbline.testing.Yarn;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** A driver on YARN, with everything on S3. It needs both profiles: {@code .ci/s3 -Pclusters -Dit.test=S3OnYarn}. */
@ExtendWith(Store.Shared.class)
class S3OnYarn {
    private static final String FORMULA = "y ~ x + brand";

    @Test
    void theNextAttemptCompletesTheFolderThatAKilledDriverWasWriting(Store store, @TempDir Path folder)
            throws Exception {
        Location bucket = store.bucket("yarn");
        Lake lake = new Lake(folder);
        lake.add(0, 2);
        Store.mirror(folder.resolve("data"), bucket.child("data"));
        bucket.child("job.conf").write("""
                formula = "%s"
                data.path = "s3a://yarn/data"
                state = "s3a://yarn/state"
                out = "s3a://yarn/model"
                """.formatted(FORMULA).getBytes(UTF_8));
        Command home = Command.run(Path.of("."), Map.of(), List.of(".ci/spark-home", "4.3.0"));
        List<String> arguments = arguments(store);
        AtomicBoolean killed = new AtomicBoolean();
        List<Yarn.Application> ended = new ArrayList<>();

        try (Hdfs hdfs = new Hdfs(folder.resolve("hdfs"));
                Yarn yarn = new Yarn(folder.resolve("yarn"), hdfs)) {
            store.during(
                    () -> ended.add(Failures.explaining(
                            "YARN", () -> yarn.submit(Path.of(home.out().strip()), folder, arguments))),
                    request -> {
                        if (request.writes()
                                && request.target().contains("yarn/model/model.json")
                                && !killed.getAndSet(true)) {
                            store.aside(S3OnYarn::killDriver);
                            return false;
                        }
                        return true;
                    });
            assertNoLogHasTheKey(folder.resolve("yarn"));
        }

        Yarn.Application application = ended.get(0);
        assertThat(application.status()).as(application.toString()).isEqualTo(SUCCEEDED);
        assertThat(application.attempts()).isEqualTo(2);
        assertThat(application.err()).contains("published s3a://yarn/model,").doesNotContain(Store.SECRET_KEY);
        // The first attempt wrote neither.
        assertThat(bucket.child("model").files()).containsKeys("model.json", "summary/part-00000.parquet");
        Lake.assertSame(
                LinearModel.load(spark(), "s3a://yarn/model"),
                lake.job(FORMULA, "").fit(spark()));
    }

    private static List<String> arguments(Store store) throws Exception {
        List<String> jars = new ArrayList<>();
        for (String name : List.of(
                "org.apache.hadoop.fs.s3a.S3AFileSystem",
                "software.amazon.awssdk.services.s3.S3Client",
                "software.amazon.s3.analyticsaccelerator.S3SeekableInputStreamFactory")) {
            var source = Class.forName(name).getProtectionDomain().getCodeSource();
            jars.add("local:" + Path.of(source.getLocation().toURI()));
        }
        List<String> arguments = new ArrayList<>(List.of("--deploy-mode", "cluster", "--jars", String.join(",", jars)));
        store.settings()
                .forEach((name, value) -> arguments.addAll(List.of("--conf", "spark.hadoop." + name + "=" + value)));
        for (String environment : List.of("spark.yarn.appMasterEnv", "spark.executorEnv")) {
            arguments.addAll(List.of("--conf", environment + ".AWS_EC2_METADATA_DISABLED=true"));
        }
        arguments.addAll(
                List.of(Path.of("target/plumbline.jar").toAbsolutePath().toString(), "fit", "s3a://yarn/job.conf"));
        return arguments;
    }

    /** The node manager is in this JVM, so the driver is among its descendants. */
    private static void killDriver() {
        List<ProcessHandle> drivers = ProcessHandle.current()
                .descendants()
                .filter(process -> process.info().commandLine().orElse("").matches("\\S+/java .*ApplicationMaster.*"))
                .toList();
        assertThat(drivers).hasSize(1);
        drivers.get(0).destroyForcibly();
    }

    private static void assertNoLogHasTheKey(Path folder) throws Exception {
        // Only these folders: the node manager is still deleting in the others.
        List<Path> logs;
        try (Stream<Path> roots =
                        Files.find(folder, 3, (path, kind) -> path.toString().matches(".*-logDir-[^/]*"));
                Stream<Path> files = Files.walk(roots.findFirst().orElseThrow())) {
            logs = files.filter(file -> file.endsWith("stdout") || file.endsWith("stderr"))
                    .toList();
        }
        assertThat(logs).hasSizeGreaterThan(4);
        for (Path log : logs) {
            assertThat(Files.readString(log, ISO_8859_1)).as(log.toString()).doesNotContain(Store.SECRET_KEY);
        }
    }
}
