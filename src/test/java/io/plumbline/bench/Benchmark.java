package io.plumbline.bench;

import io.plumbline.LinearModel;
import io.plumbline.Regression;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Times a warm fit with inference from Parquet, against MLlib's. */
public final class Benchmark {
    private Benchmark() {}

    public static void main(String[] arguments) throws IOException {
        SparkSession spark = SparkSession.builder()
                .master("local[*]")
                .config("spark.ui.enabled", "false")
                .config("spark.driver.host", "127.0.0.1")
                .getOrCreate();
        String path = "target/benchmark/narrow";
        String[] names = IntStream.range(0, 20).mapToObj(j -> "x" + j).toArray(String[]::new);
        if (!new File(path, "_SUCCESS").exists()) {
            spark.range(0, 20_000_000, 1, 16)
                    .selectExpr(IntStream.range(0, 20)
                            .mapToObj(j -> "randn(" + 1000 * j + ") as x" + j)
                            .toArray(String[]::new))
                    .selectExpr("*", String.join(" + ", names) + " + randn(77777) as y")
                    .write()
                    .mode("overwrite")
                    .parquet(path);
        }
        double[] ours = new double[4];
        double[] theirs = new double[4];
        for (int run = 0; run < ours.length; run++) {
            long start = System.nanoTime();
            LinearModel model = Regression.of("y ~ .").fit(spark.read().parquet(path));
            ours[run] = (System.nanoTime() - start) / 1e9;
            start = System.nanoTime();
            Dataset<Row> features = new VectorAssembler()
                    .setInputCols(names)
                    .setOutputCol("features")
                    .transform(spark.read().parquet(path));
            LinearRegressionModel mllib =
                    new LinearRegression().setSolver("normal").setLabelCol("y").fit(features);
            double[] p = mllib.summary().pValues();
            theirs[run] = (System.nanoTime() - start) / 1e9;
            if (p.length != 21 || Math.abs(mllib.coefficients().apply(0) - model.estimate("x0")) > 1e-9) {
                throw new AssertionError("The answers differ");
            }
        }
        Arrays.sort(ours, 1, 4);
        Arrays.sort(theirs, 1, 4);
        System.out.printf(
                "20M x 20: Plumbline %.2f s, MLlib %.2f s, %.1f times as fast%n",
                ours[2], theirs[2], theirs[2] / ours[2]);
        spark.stop();
    }
}
