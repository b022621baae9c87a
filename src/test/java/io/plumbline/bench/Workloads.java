package io.plumbline.bench;

import static java.util.Objects.requireNonNull;

import io.plumbline.LinearModel;
import io.plumbline.Regression;
import io.plumbline.internal.common.Failures;
import java.io.File;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/** What has no rival in MLlib, timed against Plumbline's own plain fit or by itself. */
record Workloads(Generated data) {
    private static final Regression PLAIN = Regression.of("y ~ .");

    void lasso() {
        String path = data.numeric(4_000_000, 90);
        Runnable plain = () -> PLAIN.fit(data.spark().read().parquet(path));
        Runnable lasso = () -> Stopwatch.agree(
                "path",
                PLAIN.option("method", "lasso")
                        .fit(data.spark().read().parquet(path))
                        .table("path")
                        .size(),
                100,
                0);
        Stopwatch.warm(plain, lasso);
        double[] seconds = Stopwatch.medians(lasso, plain);
        System.out.printf(
                "10-fold lasso on 4,000,000 x 90: %.2f s, plain fit %.2f s (%.2f)%n",
                seconds[0], seconds[1], seconds[0] / seconds[1]);
    }

    /** Every pair of predictors has correlation 0.8. */
    void subsets() {
        for (int p : new int[] {30, 40}) {
            Dataset<Row> rows = data.normal(500, p + 1, 1)
                    .selectExpr(Stream.concat(
                                    IntStream.range(0, p).mapToObj(j -> "x" + j + " + 2 * x" + p + " x" + j),
                                    Stream.of("y"))
                            .toArray(String[]::new));
            System.out.printf(
                    "best subsets of %d: %.1f s%n",
                    p,
                    Stopwatch.once(() -> PLAIN.option("method", "best-subset").fit(rows)));
        }
    }

    void incremental() {
        String day =
                data.stored("day", path -> data.normal(400_000, 20, 1).write().parquet(path));
        File lake = new File("target/benchmark/lake");
        File state = new File("target/benchmark/state");
        FileUtils.deleteQuietly(lake);
        FileUtils.deleteQuietly(state);
        // Hard links spare the disk. The scan decodes each of them in full.
        Path file = requireNonNull(new File(day).listFiles((folder, name) -> name.endsWith(".parquet")))[0].toPath();
        int[] days = {0};
        Runnable addDay = () -> Failures.explaining(
                "",
                () -> Files.createLink(
                        Files.createDirectories(lake.toPath().resolve("day=" + days[0]++))
                                .resolve("part.parquet"),
                        file));
        IntStream.range(0, 362).forEach(i -> addDay.run());
        Regression full = Regression.of("y ~ . - day").option("data.path", lake.getPath());
        LinearModel[] models = new LinearModel[2];
        Runnable update = () -> {
            addDay.run();
            models[0] = full.option("state", state.getPath()).fit(data.spark());
        };
        update.run();
        Stopwatch.warm(update);
        double[] seconds = Stopwatch.medians(update, () -> models[1] = full.fit(data.spark()));
        Stopwatch.agree("x0", models[0].estimate("x0"), models[1].estimate("x0"), 1e-10);
        System.out.printf(
                "one more day of 400,000 x 20 after 365: %.2f s, full refit %.1f s (%.3f)%n",
                seconds[0], seconds[1], seconds[0] / seconds[1]);
    }

    void groups() {
        Dataset<Row> rows = data.normal(5_000_000, 3, 8).selectExpr("*", "int(100000 * rand(5)) g");
        Runnable grouped = () -> Stopwatch.agree(
                "groups",
                (double) PLAIN.option("by", "g")
                        .fit(rows)
                        .dataset(data.spark(), "summary")
                        .count(),
                100_000,
                0);
        Runnable plain = () -> Regression.of("y ~ . - g").fit(rows);
        double first = Stopwatch.once(grouped);
        double second = Stopwatch.once(grouped);
        Stopwatch.warm(plain);
        System.out.printf(
                "100,000 groups, shuffled, in 5,000,000 x 3: at first %.1f s, then %.1f s; a plain fit %.2f s%n",
                first, second, Stopwatch.medians(plain)[0]);
    }

    /** The same files ten times over. Run it with a small heap. */
    void growth() {
        String path = data.numeric(20_000_000, 20);
        Stopwatch.warm(() -> PLAIN.fit(data.spark().read().parquet(path)));
        for (int copies : new int[] {1, 10}) {
            Dataset<Row> rows = data.spark().read().parquet(copies(path, copies));
            double seconds = Stopwatch.medians(
                    () -> Stopwatch.agree("rows", PLAIN.fit(rows).summary().number(0, "nobs"), 2e7 * copies, 0))[0];
            System.gc();
            System.out.printf(
                    "%,d x 20 in a heap of %d MB: %.2f s, %d MB live afterwards%n",
                    20_000_000L * copies,
                    Runtime.getRuntime().maxMemory() >> 20,
                    seconds,
                    ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 20);
        }
    }

    /** A folder with the same files so many times. */
    static String copies(String path, int copies) {
        File folder = new File("target/benchmark/copies" + copies);
        FileUtils.deleteQuietly(folder);
        for (File file : requireNonNull(new File(path).listFiles((parent, name) -> name.endsWith(".parquet")))) {
            IntStream.range(0, copies)
                    .forEach(copy -> Failures.explaining(
                            "",
                            () -> Files.createLink(
                                    Files.createDirectories(folder.toPath()).resolve(copy + file.getName()),
                                    file.toPath())));
        }
        return folder.getPath();
    }

    void width() {
        int p = 5_000;
        JavaRDD<Row> rows = data.spark().range(0, 20_000, 1, 2).javaRDD().map(id -> {
            double[] x = new SplittableRandom(id).doubles(p + 1).toArray();
            return RowFactory.create(Vectors.dense(Arrays.copyOf(x, p)), 5 * x[0] + x[p]);
        });
        Dataset<Row> input = data.spark()
                .createDataFrame(
                        rows,
                        new StructType().add("x", SQLDataTypes.VectorType()).add("y", "double"));
        // The noise is uniform like the predictors, so an error is about 1 / √(n − p).
        double seconds = Stopwatch.once(() -> Stopwatch.agree(
                "error", PLAIN.fit(input).coefficients().number(1, "std_error"), 1 / Math.sqrt(15_000), 0.05));
        System.out.printf("20,000 x 5,000 with standard errors: %.1f s%n", seconds);
    }
}
