package io.plumbline.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.plumbline.Coefficient;
import io.plumbline.LinearModel;
import io.plumbline.Regression;
import io.plumbline.internal.common.Failures;
import java.util.Arrays;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A Poisson fit with inference from Parquet, against MLlib and glum, with their answers checked against each other. */
record Counts(Generated data, long rows) {
    private static final int P = 20;
    private static final Regression POISSON = Regression.of("y ~ .").option("family", "poisson");

    void race() {
        String path = data.counts(rows, P);
        LinearModel[] model = new LinearModel[1];
        Runnable ours = () -> model[0] = POISSON.fit(parquet(path));
        Stopwatch.warm(ours);
        Coefficient first = model[0].coefficient("x0");
        String title = "Poisson on %,d x %d, %s iterations"
                .formatted(rows, P, model[0].summary().text(0, "iterations"));
        if (!Stopwatch.RIVALS) {
            System.out.printf("%s: Plumbline %.2f s%n", title, Stopwatch.medians(ours)[0]);
            return;
        }
        mllib(parquet(path).sample(0.05, 1));
        double[] seconds =
                Stopwatch.medians(ours, () -> Stopwatch.agree("z", first.statistic(), mllib(parquet(path)), 1e-6));
        System.out.printf(
                "%s: Plumbline %.2f s, MLlib %.1f s (%.1f times)%n",
                title, seconds[0], seconds[1], seconds[1] / seconds[0]);
        glum(path, first, seconds[0]);
    }

    /** The same files ten times over. Run it with a heap that cannot cache them. */
    void growth() {
        String path = data.counts(rows, P);
        Coefficient once = POISSON.fit(parquet(path)).coefficient("x0");
        Dataset<Row> copies = parquet(Workloads.copies(path, 10));
        double seconds = Stopwatch.once(() -> {
            Coefficient tenfold = POISSON.fit(copies).coefficient("x0");
            Stopwatch.agree("estimate", tenfold.estimate(), once.estimate(), 1e-8);
            Stopwatch.agree("error", tenfold.standardError(), once.standardError() / Math.sqrt(10), 1e-6);
        });
        System.out.printf(
                "Poisson on %,d x %d, which is %,d MB of doubles, in a heap of %,d MB, once: %.1f s%n",
                10 * rows,
                P,
                (10 * rows * (P + 1) * Double.BYTES) >> 20,
                Runtime.getRuntime().maxMemory() >> 20,
                seconds);
    }

    /** The z value of the first feature. */
    private static double mllib(Dataset<Row> rows) {
        GeneralizedLinearRegressionModel model = new GeneralizedLinearRegression()
                .setFamily("poisson")
                .setLabelCol("y")
                .fit(Races.assembled(rows, P));
        Stopwatch.agree("p-values", model.summary().pValues().length, P + 1, 0);
        return model.summary().tValues()[0];
    }

    private static void glum(String path, Coefficient first, double ours) {
        String python = System.getenv("PLUMB_GLUM_PYTHON");
        if (python == null) {
            System.out.println("  glum was left out: set PLUMB_GLUM_PYTHON to a Python that has glum and pyarrow");
            return;
        }
        ProcessBuilder command = new ProcessBuilder(python, "src/test/python/glum_poisson.py", path)
                .redirectError(ProcessBuilder.Redirect.INHERIT);
        // Spark's tasks need one BLAS thread each. glum may use every core.
        command.environment().remove("OPENBLAS_NUM_THREADS");
        String printed = Failures.explaining(
                python, () -> new String(command.start().getInputStream().readAllBytes(), UTF_8));
        if (printed.isBlank()) {
            throw new AssertionError("glum gave no answer");
        }
        double[] answer = Arrays.stream(printed.strip().split(" ", -1))
                .mapToDouble(Double::parseDouble)
                .toArray();
        Stopwatch.agree("glum's estimate", first.estimate(), answer[1], 1e-5);
        Stopwatch.agree("glum's error", first.standardError(), answer[2], 1e-2);
        System.out.printf(
                "  glum, with reading and standard errors: %.2f s (%.1f times)%n", answer[0], answer[0] / ours);
    }

    private Dataset<Row> parquet(String path) {
        return data.spark().read().parquet(path);
    }
}
