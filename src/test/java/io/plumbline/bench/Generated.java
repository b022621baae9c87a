package io.plumbline.bench;

import java.io.File;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/** Seeded data, written once under {@code target/benchmark}. */
record Generated(SparkSession spark) {
    static String[] names(int p) {
        return IntStream.range(0, p).mapToObj(j -> "x" + j).toArray(String[]::new);
    }

    /** Independent normal predictors, and a response that depends on the first ten. */
    Dataset<Row> normal(long rows, int p, int partitions) {
        return spark.range(0, rows, 1, partitions)
                .selectExpr(IntStream.range(0, p)
                        .mapToObj(j -> "randn(" + 10_000 * j + ") x" + j)
                        .toArray(String[]::new))
                .selectExpr("*", String.join(" + ", names(Math.min(p, 10))) + " + 3 * randn(-77777) y");
    }

    String numeric(long rows, int p) {
        return stored(rows + "x" + p, path -> normal(rows, p, 8).write().parquet(path));
    }

    /** Normal predictors, and a Poisson count whose logarithmic mean depends on the first ten. */
    String counts(long rows, int p) {
        UDF2<Double, Double, Integer> quantile = (mean, probability) -> {
            int count = 0;
            double mass = Math.exp(-mean);
            for (double below = mass; below < probability && mass > 0; below += mass) {
                mass *= mean / ++count;
            }
            return count;
        };
        Column mean = functions.expr("exp(0.5 + 0.15 * (" + String.join(" + ", names(Math.min(p, 10))) + "))");
        return stored(
                "counts" + rows + "x" + p,
                path -> normal(rows, p, 8)
                        .withColumn(
                                "y",
                                functions.udf(quantile, DataTypes.IntegerType).apply(mean, functions.rand(-88888)))
                        .write()
                        .parquet(path));
    }

    String factors() {
        return stored(
                "factors",
                path -> spark.range(0, 10_000_000, 1, 8)
                        .selectExpr(
                                "int(500 * rand(100)) ka",
                                "int(100 * rand(200)) kb",
                                "int(12 * rand(300)) kc",
                                "randn(400) x0",
                                "randn(500) x1",
                                "randn(600) x2")
                        .selectExpr(
                                "concat('a', ka) a",
                                "concat('b', kb) b",
                                "concat('c', kc) c",
                                "concat('r', ka div 10) region",
                                "x0",
                                "x1",
                                "x2",
                                "sin(ka) + cos(kb) + kc / 12 + x0 + x1 - x2 + randn(700) y")
                        .write()
                        .parquet(path));
    }

    /** Integers, nulls, a date, text and a partition column. */
    String mixed() {
        return stored(
                "mixed",
                path -> spark.range(0, 10_000_000, 1, 4)
                        .selectExpr(
                                "2021 + int(id div 2500000) year",
                                "date_from_unix_date(int(18628 + id div 6850)) day",
                                "1 + 30 * rand(100) km",
                                "int(18 + 60 * rand(200)) age",
                                "if(rand(300) < 0.02, null, randn(400)) wind",
                                "concat('b', int(6 * rand(500))) bike",
                                "rand(600) < 0.3 wet",
                                "int(24 * rand(700)) hour")
                        .selectExpr("*", "exp(1 + log(km) + age / 200 + 0.2 * randn(800)) minutes")
                        .write()
                        .partitionBy("year")
                        .parquet(path));
    }

    /** A path that the writer has filled, now or in an earlier run. */
    String stored(String name, Consumer<String> writer) {
        File folder = new File("target/benchmark", name);
        if (!new File(folder, "_SUCCESS").exists()) {
            FileUtils.deleteQuietly(folder);
            writer.accept(folder.getPath());
        }
        return folder.getPath();
    }
}
