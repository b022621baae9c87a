package io.plumbline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.hadoop.yarn.api.records.FinalApplicationStatus.FAILED;
import static org.apache.hadoop.yarn.api.records.FinalApplicationStatus.SUCCEEDED;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.internal.common.Location;
import io.plumbline.testing.Command;
import io.plumbline.testing.Crash;
import io.plumbline.testing.Hdfs;
import io.plumbline.testing.Lake;
import io.plumbline.testing.Sparks;
import io.plumbline.testing.Thorough;
import io.plumbline.testing.Yarn;
import io.plumbline.testing.Yarn.Application;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The jars under the real spark-submit, on YARN and HDFS. An application is slow to start, so each checks much. */
class OnYarn {
    private static final String FORMULA = "y ~ x + brand";

    /** {@code .ci/clusters} names the home of each in a system property. */
    enum Release {
        OLDEST("oldest.home", "target/spark3/plumbline-spark3.jar"),
        NEWEST("newest.home", "target/plumbline.jar");

        private final String property;
        private final String jar;

        Release(String property, String jar) {
            this.property = property;
            this.jar = jar;
        }
    }

    private static Hdfs hdfs;
    private static Yarn yarn;

    /** Where spark-submit runs. */
    @TempDir
    Path edge;

    @BeforeAll
    static void start(@TempDir Path folder) throws Exception {
        hdfs = new Hdfs(folder.resolve("hdfs"));
        yarn = new Yarn(folder.resolve("yarn"), hdfs);
    }

    @AfterAll
    static void stop() throws Exception {
        try {
            if (yarn != null) {
                yarn.close();
            }
        } finally {
            hdfs.close();
        }
    }

    @Test
    void shippedJobsArePublishedOnceThoughTheDriverDiesAfterwards() throws Exception {
        Lake lake = new Lake(edge);
        lake.add(0, 2);
        hdfs.upload(edge.resolve("data"), "crash/data");
        write("shared/common.conf", "formula = \"" + FORMULA + "\"\ndata.path = crash/data");
        write("jobs/first.conf", "include \"../shared/common.conf\"\nout = ${MODELS}/first\nobservations = true");
        write("jobs/other.conf", "include \"common.conf\"\nout = crash/second\noverwrite = true");
        Command.jar(Path.of("target/test-classes"), Crash.class, edge.resolve("crash.jar"));

        Application application = submit(
                Release.OLDEST,
                "--deploy-mode cluster --files jobs/first.conf,jobs/other.conf#second.conf,shared/common.conf"
                        + " --conf spark.yarn.appMasterEnv.MODELS=hdfs:///models"
                        + " --jars crash.jar --conf spark.extraListeners=" + Crash.class.getName(),
                "fit jobs/first.conf second.conf --format json");

        assertThat(application.status()).as(application.toString()).isEqualTo(SUCCEEDED);
        assertThat(application.attempts()).isEqualTo(2);
        assertThat(application.err()).contains("published hdfs:///models/first,", "published crash/second,");
        assertThat(application.out().lines()).hasSize(2).allMatch(line -> line.contains("\"coefficients\""));
        for (String folder : List.of("/models/first", "crash/second")) {
            Lake.assertSame(load(folder), lake.job(FORMULA, "").fit(Sparks.spark()));
        }
        assertThat(load("/models/first").dataset(Sparks.spark(), "observations").count())
                .isEqualTo(3 * (Lake.ROWS - 1));
    }

    @Test
    void wrongJobsAndFailedGatesFailOnceAndSayWhy() throws Exception {
        String root = "/retraining";
        Lake lake = new Lake(edge);
        lake.add(0, 2);
        hdfs.upload(edge.resolve("data"), root + "/data");
        String common = """
                formula = "%2$s"
                data.path = "%1$s/data"
                state = "%1$s/state"
                overwrite = true
                """.formatted(hdfs.url(root), FORMULA);
        Regression earlier = Regression.parse(common);
        earlier.option("out", hdfs.url(root + "/daily")).fit(Sparks.spark());
        LinearModel guarded = earlier.option("out", hdfs.url(root + "/gated")).fit(Sparks.spark());
        lake.add(3, 3);
        hdfs.upload(lake.partition(3), root + "/data");
        put(root + "/common.conf", common);
        String include = "include \"../common.conf\"\n";
        put(root + "/jobs/daily.conf", include + "out = " + root + "/daily");
        put(root + "/jobs/gated.conf", include + "out = " + root + "/gated\ngates.summary.r_squared.min = 0.999");
        put(root + "/jobs/typo.conf", include + "formula = \"y ~ brnad\"\nstate = null");
        write("lonely.conf", "include \"forgotten.conf\"");

        Application application = submit(
                Release.NEWEST,
                "--deploy-mode cluster --files lonely.conf",
                "fit absent.conf lonely.conf hdfs://%1$s/jobs/daily.conf %1$s/jobs/gated.conf %1$s/jobs/typo.conf"
                        .formatted(root));

        assertThat(application.status()).as(application.toString()).isEqualTo(FAILED);
        assertThat(application.code()).isNotZero();
        assertThat(application.attempts()).as(application.toString()).isEqualTo(1);
        assertThat(application.diagnostics())
                .startsWith("error: absent.conf: There is no such job file. In cluster mode")
                .contains("forgotten.conf was not shipped", "gated.conf: ", "r_squared", "typo.conf: ", "brnad")
                .doesNotContain("daily.conf", "\tat ");
        assertThat(application.err()).contains("error: absent.conf");
        LinearModel daily = load(root + "/daily");
        Lake.assertSame(daily, lake.job(FORMULA, "").fit(Sparks.spark()));
        assertThat(daily.summary().get(0, "rows_read")).isEqualTo((long) Lake.ROWS);
        assertThat(daily.summary().get(0, "rows_reused")).isEqualTo(3L * Lake.ROWS);
        assertThat(load(root + "/gated").tables()).isEqualTo(guarded.tables());
        assertThat(hdfs.at(root).allNames()).containsExactly("common.conf", "daily", "data", "gated", "jobs", "state");
    }

    @Test
    void aJobThatIsWrongBeforeItNeedsASessionFailsOnceToo() throws Exception {
        Application application = submit(
                Release.OLDEST,
                "--deploy-mode cluster --conf spark.hadoop.fs.defaultFS=file:/// --conf spark.yarn.stagingDir="
                        + hdfs.url("/staging"),
                "fit --data /rides.csv --formula y~x --out model");

        assertThat(application.status()).as(application.toString()).isEqualTo(FAILED);
        assertThat(application.attempts()).isEqualTo(1);
        assertThat(application.diagnostics()).startsWith("error: out would be ").contains("which YARN deletes");
    }

    @Test
    @Thorough
    void aFaultIsTriedAgainAndThenReported() throws Exception {
        Sparks.fitRides(Regression.of("minutes ~ km").option("out", hdfs.url("/full/model")));
        Location model = hdfs.at("/full/model");
        model.fs().setQuota(model.path(), 1, Long.MAX_VALUE);

        Application application = submit(Release.NEWEST, "--deploy-mode cluster", "report /full/model");

        assertThat(application.status()).as(application.toString()).isEqualTo(FAILED);
        assertThat(application.attempts()).isEqualTo(2);
        assertThat(application.diagnostics()).startsWith("error: ").contains("quota");
    }

    @Test
    @Thorough
    void aCommandThatNeedsNoSessionSucceeds() throws Exception {
        Sparks.fitRides(Regression.of("minutes ~ km").option("out", hdfs.url("/shown")));

        Application application = submit(Release.NEWEST, "--deploy-mode cluster", "show /shown --format csv");

        assertThat(application.status()).as(application.toString()).isEqualTo(SUCCEEDED);
        assertThat(application.code()).isZero();
        assertThat(application.attempts()).isEqualTo(1);
        assertThat(application.out()).contains("\nminutes,km,");
    }

    @Test
    @Thorough
    void inClientModeAShippedJobIsFoundAndTheExitCodeIsPlumblines() throws Exception {
        hdfs.upload(Path.of(Sparks.RIDES), "/client/rides.csv");
        write("jobs/job.conf", "data.path = /client/rides.csv\nformula = \"minutes ~ km\"\ngates.summary.nobs.max = 1");

        Application application = submit(Release.NEWEST, "--files jobs/job.conf", "fit job.conf");

        assertThat(application.code()).as(application.toString()).isEqualTo(3);
        assertThat(application.attempts()).isEqualTo(1);
        assertThat(application.err()).contains("error: job.conf: ", "nobs");
    }

    private Application submit(Release release, String options, String command) throws Exception {
        List<String> arguments = new ArrayList<>(List.of(options.split(" ", -1)));
        arguments.add(Path.of(release.jar).toAbsolutePath().toString());
        arguments.addAll(List.of(command.split(" ", -1)));
        return yarn.submit(Path.of(System.getProperty(release.property)), edge, arguments);
    }

    private void write(String name, String text) throws IOException {
        Files.createDirectories(edge.resolve(name).getParent());
        Files.writeString(edge.resolve(name), text);
    }

    private static void put(String path, String text) throws IOException {
        hdfs.at(path).write(text.getBytes(UTF_8));
    }

    private static LinearModel load(String path) {
        return LinearModel.load(new Configuration(), hdfs.at(path).toString());
    }
}
