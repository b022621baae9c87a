package io.plumbline.bench;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.LinearModel;
import io.plumbline.Regression;
import io.plumbline.internal.engine.spark.Floor;
import io.plumbline.table.Table;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.ml.feature.RFormula;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.mllib.linalg.Vectors;
import org.apache.spark.mllib.linalg.distributed.RowMatrix;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Plumbline against MLlib and a bare scan, with their answers checked against each other. */
record Races(Generated data) {
    /** A fit's t statistic for one term, and its R². */
    private record Answer(double t, double rSquared) {}

    private record Lap(Answer answer, double seconds) {}

    void numeric(long rows, int p) {
        String path = data.numeric(rows, p);
        Lap ours = race(
                String.format(Locale.ROOT, "%,d x %d", rows, p),
                () -> parquet(path),
                Regression.of("y ~ ."),
                "x0",
                input -> assembled(input, p));
        Peer.run("arrow_numpy.py", path).ifPresent(peer -> {
            Stopwatch.agree("NumPy's t", ours.answer.t, peer.estimate() / peer.error(), 1e-7);
            System.out.printf(
                    "  pyarrow and NumPy: %.2f s (%.2f times)%n", peer.seconds(), peer.seconds() / ours.seconds);
        });
    }

    void factors() {
        String path = data.factors();
        Supplier<Dataset<Row>> input = () -> parquet(path).drop("region");
        race(
                "10,000,000, factors of 500, 100, 12",
                input,
                Regression.of("y ~ x0 + x1 + x2 + a + b + c"),
                "x0",
                rows -> byFormula(rows, "y ~ x0 + x1 + x2 + a + b + c"));
        Regression nested = Regression.of("y ~ x0 + x1 + x2 + a + b + c + region");
        Table summary = nested.fit(parquet(path)).summary();
        System.out.printf(
                "  with 49 aliased columns more: %.2f s, by %s%n",
                Stopwatch.medians(() -> nested.fit(parquet(path)))[0], summary.text(0, "solver"));
    }

    void mixed() {
        String path = data.mixed();
        Regression ours = Regression.of(
                        "log(minutes) ~ log(km) * wet + age + I(age^2) + wind + bike + factor(hour) + factor(year) + fourier(day, 365.25, 1)")
                .option("data.query", "select * from data where km < 29");
        race(
                "10,000,000, mixed formula",
                () -> parquet(path),
                ours,
                "age",
                rows -> byFormula(
                        rows.where("km < 29 and wind is not null")
                                .selectExpr(
                                        "log(minutes) y",
                                        "age",
                                        "age * age a2",
                                        "log(km) lk",
                                        "int(wet) w",
                                        "log(km) * int(wet) lw",
                                        "wind",
                                        "bike",
                                        "string(hour) h",
                                        "string(year) yr",
                                        "sin(2 * pi() * unix_date(day) / 365.25D) s",
                                        "cos(2 * pi() * unix_date(day) / 365.25D) c"),
                        "y ~ ."));
    }

    void tsqr() {
        String path = data.numeric(20_000_000, 20);
        race(
                "20,000,000 x 20, forced TSQR",
                () -> parquet(path),
                Regression.of("y ~ .").option("solver", "tsqr"),
                "x0",
                input -> assembled(input, 20));
        if (Stopwatch.RIVALS) {
            var vectors = parquet(path)
                    .javaRDD()
                    .map(row -> Vectors.dense(IntStream.range(0, row.size())
                            .mapToDouble(row::getDouble)
                            .toArray()));
            System.out.printf(
                    "  RowMatrix.tallSkinnyQR, once: %.1f s%n",
                    Stopwatch.once(() -> new RowMatrix(vectors.rdd()).tallSkinnyQR(false)));
        }
    }

    void csv() {
        String path = data.stored(
                "csv",
                folder -> data.normal(2_500_000, 20, 1)
                        .write()
                        .option("header", true)
                        .csv(folder));
        Answer[] answers = new Answer[2];
        Runnable ours = () -> answers[0] =
                answer(Regression.of("y ~ .").option("data.path", path).fit(data.spark()), "x0");
        Stopwatch.warm(ours);
        double seconds = Stopwatch.medians(ours)[0];
        System.out.printf("1 GB of CSV: Plumbline %.2f s%n", seconds);
        if (Stopwatch.RIVALS) {
            double theirs = Stopwatch.once(() -> answers[1] = mllib(assembled(
                    data.spark()
                            .read()
                            .option("header", true)
                            .option("inferSchema", true)
                            .csv(path),
                    20)));
            Stopwatch.agree("t", answers[0].t, answers[1].t, 1e-8);
            System.out.printf("  inferSchema and MLlib, once: %.1f s (%.1f times)%n", theirs, theirs / seconds);
        }
    }

    /** The term must be MLlib's first feature. */
    @CanIgnoreReturnValue
    private Lap race(
            String title,
            Supplier<Dataset<Row>> input,
            Regression regression,
            String term,
            UnaryOperator<Dataset<Row>> features) {
        Answer[] answers = new Answer[2];
        Runnable ours = () -> answers[0] = answer(regression.fit(input.get()), term);
        Runnable scan = () -> Floor.scan(input.get());
        Stopwatch.warm(ours, scan);
        if (!Stopwatch.RIVALS) {
            double[] seconds = Stopwatch.medians(ours, scan);
            System.out.printf(
                    "%s: Plumbline %.2f s, scan %.2f s (%.2f)%n",
                    title, seconds[0], seconds[1], seconds[0] / seconds[1]);
            return new Lap(answers[0], seconds[0]);
        }
        mllib(features.apply(input.get().sample(0.05, 1)));
        double[] seconds = Stopwatch.medians(ours, scan);
        double theirs = Stopwatch.once(() -> answers[1] = mllib(features.apply(input.get())));
        Stopwatch.agree("t", answers[0].t, answers[1].t, 1e-7);
        Stopwatch.agree("R²", answers[0].rSquared, answers[1].rSquared, 1e-9);
        System.out.printf(
                "%s: Plumbline %.2f s, MLlib once %.1f s (%.1f times), scan %.2f s (%.2f)%n",
                title, seconds[0], theirs, theirs / seconds[0], seconds[1], seconds[0] / seconds[1]);
        return new Lap(answers[0], seconds[0]);
    }

    private static Answer answer(LinearModel model, String term) {
        return new Answer(
                model.coefficients().where("term", term).number(0, "statistic"),
                model.summary().number(0, "r_squared"));
    }

    private static Answer mllib(Dataset<Row> features) {
        LinearRegressionModel model =
                new LinearRegression().setSolver("normal").setLabelCol("y").fit(features);
        Stopwatch.agree("p-values", model.summary().pValues().length, model.numFeatures() + 1, 0);
        return new Answer(model.summary().tValues()[0], model.summary().r2());
    }

    static Dataset<Row> assembled(Dataset<Row> rows, int p) {
        return new VectorAssembler()
                .setInputCols(Generated.names(p))
                .setOutputCol("features")
                .transform(rows);
    }

    private static Dataset<Row> byFormula(Dataset<Row> rows, String formula) {
        return new RFormula().setFormula(formula).fit(rows).transform(rows);
    }

    private Dataset<Row> parquet(String path) {
        return data.spark().read().parquet(path);
    }
}
