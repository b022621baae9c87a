package io.plumbline;

import static io.plumbline.testing.Sparks.spark;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.testing.Expect;
import io.plumbline.testing.Sparks;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Test;

/** A fit that iterates on Spark reads its input once, and leaves nothing in Spark's storage. */
class CachedRowsTest {
    private static final int ROWS = 3000;
    private static final AtomicLong READ = new AtomicLong();

    private static Dataset<Row> counted() {
        UDF1<Long, Long> counting = y -> {
            READ.incrementAndGet();
            return y;
        };
        READ.set(0);
        return Sparks.range(ROWS, 2, "id % 11 y", Sparks.uniform(1) + " x", "concat('g', id % 3) g", "id % 20 c")
                .withColumn("y", udf(counting, DataTypes.LongType).apply(col("y")));
    }

    private static Set<Integer> persisted() {
        return Set.copyOf(JavaSparkContext.fromSparkContext(spark().sparkContext())
                .getPersistentRDDs()
                .keySet());
    }

    @Test
    void levelsIterationsRefitsAndRobustErrorsShareOneRead() {
        Set<Integer> before = persisted();

        LinearModel model = Regression.parse("family = poisson, cluster = c, tests.g = \"y ~ x\", holdout = \"c = 0\"")
                .option("tables", List.of("anova"))
                .option("formula", "y ~ poly(x, 2) + g")
                .fit(counted());

        assertThat(model.summary().number(0, "passes")).isGreaterThan(8);
        assertThat(READ).hasValue(ROWS);
        assertThat(persisted()).isSubsetOf(before);
    }

    @Test
    void aFailureReleasesTheCacheToo() {
        Set<Integer> before = persisted();

        Expect.refusal(
                () -> Regression.parse("family = poisson, max-iterations = 1")
                        .option("formula", "y ~ x")
                        .fit(counted()),
                "did not converge");

        assertThat(READ).hasValue(ROWS);
        assertThat(persisted()).isSubsetOf(before);
    }
}
