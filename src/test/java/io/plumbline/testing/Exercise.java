package io.plumbline.testing;

import static java.util.Objects.requireNonNull;

import io.plumbline.LinearModel;
import io.plumbline.Regression;
import io.plumbline.ml.LinearRegression;
import io.plumbline.ml.LinearRegressionModel;
import java.io.File;
import java.io.IOException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A user's application, submitted to each release of Spark. It works the API on its own session, leaves a model in a
 * shared folder, and opens those that other releases left there.
 */
public final class Exercise {
    private Exercise() {}

    public static void main(String[] arguments) throws IOException {
        String rides = arguments[0];
        String scratch = arguments[1];
        File exchange = new File(arguments[2]);
        SparkSession spark = SparkSession.builder()
                .config("spark.sql.shuffle.partitions", "2")
                .getOrCreate();
        Dataset<Row> csv =
                spark.read().option("header", true).option("inferSchema", true).csv(rides);
        csv.write().partitionBy("part").parquet(scratch + "/lake");
        Dataset<Row> data = spark.read().parquet(scratch + "/lake");
        Regression regression = Regression.of("minutes ~ km * bike + climb + day");
        double expected = regression.option("data.path", rides).fit(spark).estimate("km");

        for (boolean ansi : new boolean[] {true, false}) {
            spark.conf().set("spark.sql.ansi.enabled", ansi);
            String settings = spark.conf().getAll().toString();
            same(
                    regression
                            .option("cluster", "w")
                            .option("data.query", "select * from data where km > 0")
                            .fit(data)
                            .estimate("km"),
                    expected);
            if (!settings.equals(spark.conf().getAll().toString())
                    || spark.sparkContext().isStopped()) {
                throw new AssertionError("The session was changed");
            }
        }
        Regression incremental =
                regression.option("data.path", scratch + "/lake").option("state", scratch + "/state");
        incremental.fit(spark);
        same(incremental.fit(spark).estimate("km"), expected);
        same(
                (double) regression
                        .option("by", "wet")
                        .fit(data)
                        .predict(data)
                        .where("prediction > 0")
                        .count(),
                (double) data.where("climb is not null").count());
        new LinearRegression()
                .setFormula("minutes ~ km * bike + climb + day")
                .fit(data)
                .save(scratch + "/stage");
        same(LinearRegressionModel.load(scratch + "/stage").linearModel().estimate("km"), expected);
        same(Regression.of("y ~ x").option("data.path", arguments[3]).fit(spark).estimate("x"), 2);

        LinearModel own = regression
                .option("observations", true)
                .option("report", true)
                .option("overwrite", true)
                .option("out", new File(exchange, spark.version()).getPath())
                .fit(data);
        for (File folder : requireNonNull(exchange.listFiles())) {
            LinearModel other = LinearModel.load(spark, folder.getPath());
            same(total(other.predict(data)), total(own.predict(data)));
            same(total(other.dataset(spark, "observations")), total(own.predict(data)));
            System.out.println("Spark " + spark.version() + " opened the model of " + folder.getName());
        }
        spark.stop();
    }

    private static double total(Dataset<Row> rows) {
        return rows.selectExpr("sum(prediction)").first().getDouble(0);
    }

    private static void same(double actual, double expected) {
        if (!(Math.abs(actual - expected) <= 1e-10 * Math.abs(expected))) {
            throw new AssertionError(actual + " is not " + expected);
        }
    }
}
