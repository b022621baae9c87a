package io.plumbline.bench;

import io.plumbline.Coefficient;
import io.plumbline.LinearModel;
import io.plumbline.Regression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Two absorbed factors from Parquet, against pyfixest, with their answers checked against each other. */
record Panels(Generated data) {
    private static final String FORMULA = "y ~ x0 + x1 | a + b";

    /** Every level of one factor meets most of the other's. */
    void random() {
        race(
                "10M rows, 100,000 and 100 random levels",
                stored(
                        "panel-random",
                        data.spark()
                                .range(0, 10_000_000, 1, 8)
                                .selectExpr("bigint(100000 * rand(100)) a", "bigint(100 * rand(200)) b")));
    }

    /** Workers over ten years, in each of which one in twenty moves to a random firm. */
    void movers() {
        race(
                "5M rows, 500,000 workers and 20,000 firms, 5% movers a year",
                stored(
                        "panel-movers",
                        data.spark()
                                .range(0, 5_000_000, 1, 8)
                                .selectExpr("id div 10 a", "int(id % 10) year")
                                .selectExpr(
                                        "a",
                                        "array_max(filter(sequence(0, year), t -> t = 0 or pmod(xxhash64(a, t), 20) = 0)) hired")
                                .selectExpr("a", "pmod(xxhash64(hired, a, 1), 20000) b")));
    }

    /** The predictors depend on both factors, so that leaving either out would change the slopes. */
    private String stored(String name, Dataset<Row> levels) {
        return data.stored(
                name,
                path -> levels.selectExpr("*", "sin(a) + cos(b) + randn(300) x0", "sin(b) + randn(400) x1")
                        .selectExpr("*", "x0 - x1 + 2 * sin(a) + cos(b) + randn(500) y")
                        .write()
                        .parquet(path));
    }

    private void race(String title, String path) {
        LinearModel[] model = new LinearModel[1];
        Runnable ours =
                () -> model[0] = Regression.of(FORMULA).fit(data.spark().read().parquet(path));
        Stopwatch.warm(ours);
        double seconds = Stopwatch.medians(ours)[0];
        System.out.printf(
                "%s: Plumbline %.2f s, in %s passes%n",
                title, seconds, model[0].summary().text(0, "passes"));
        Coefficient first = model[0].coefficient("x0");
        Peer.run("pyfixest_panel.py", path, FORMULA).ifPresent(peer -> {
            Stopwatch.agree("pyfixest's estimate", first.estimate(), peer.estimate(), 1e-6);
            Stopwatch.agree("pyfixest's error", first.standardError(), peer.error(), 1e-4);
            System.out.printf(
                    "  pyfixest, with reading: %.2f s (%.1f times)%n", peer.seconds(), peer.seconds() / seconds);
        });
    }
}
