package io.plumbline.bench;

import io.plumbline.Coefficient;
import io.plumbline.LinearModel;
import io.plumbline.Regression;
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
        double seconds = Stopwatch.medians(ours)[0];
        double theirs = Stopwatch.once(() -> Stopwatch.agree("z", first.statistic(), mllib(parquet(path)), 1e-6));
        System.out.printf(
                "%s: Plumbline %.2f s, MLlib once %.1f s (%.1f times)%n", title, seconds, theirs, theirs / seconds);
        glum(path, first, seconds);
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
        Peer.run("glum_poisson.py", path).ifPresent(peer -> {
            Stopwatch.agree("glum's estimate", first.estimate(), peer.estimate(), 1e-5);
            Stopwatch.agree("glum's error", first.standardError(), peer.error(), 1e-2);
            System.out.printf(
                    "  glum, with reading and standard errors: %.2f s (%.1f times)%n",
                    peer.seconds(), peer.seconds() / ours);
        });
    }

    private Dataset<Row> parquet(String path) {
        return data.spark().read().parquet(path);
    }
}
