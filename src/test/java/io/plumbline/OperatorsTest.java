package io.plumbline;

import static io.plumbline.testing.Sparks.rides;
import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.plumbline.testing.Sparks;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

/** What someone who watches a cluster can see of a fit, and do about it. */
class OperatorsTest {
    @Test
    void eachPassSaysWhatItIsFor() throws Exception {
        List<String> descriptions = new CopyOnWriteArrayList<>();
        SparkListener listener = new SparkListener() {
            @Override
            public void onJobStart(SparkListenerJobStart job) {
                descriptions.add(job.properties().getProperty("spark.job.description"));
            }
        };
        Dataset<Row> data = rides();
        spark().sparkContext().listenerBus().waitUntilEmpty();
        spark().sparkContext().addSparkListener(listener);
        spark().sparkContext().setJobDescription("Nightly");
        try {
            Regression.of("minutes ~ bike")
                    .option("covariance", "HC1")
                    .option("refine", "never")
                    .fit(data);
            assertThat(spark().sparkContext().getLocalProperty("spark.job.description"))
                    .isEqualTo("Nightly");
            spark().sparkContext().listenerBus().waitUntilEmpty();
        } finally {
            spark().sparkContext().setJobDescription(null);
            spark().sparkContext().removeSparkListener(listener);
        }

        assertThat(descriptions)
                .containsExactly(
                        "Nightly: Plumbline is learning levels and transforms",
                        "Nightly: Plumbline is reducing the design by tsqr",
                        "Nightly: Plumbline is studying the residuals");
    }

    /** A hundred billion rows: were the tasks not stopped, nothing could run after them. */
    @Test
    void cancellingTheJobGroupStopsAFit() throws Exception {
        CountDownLatch started = new CountDownLatch(1);
        SparkListener listener = new SparkListener() {
            @Override
            public void onJobStart(SparkListenerJobStart job) {
                if ("endless".equals(job.properties().getProperty("spark.jobGroup.id"))) {
                    started.countDown();
                }
            }
        };
        spark().sparkContext().addSparkListener(listener);
        CompletableFuture<LinearModel> fit = CompletableFuture.supplyAsync(
                () -> {
                    spark().sparkContext().setJobGroup("endless", "A fit", false);
                    return Regression.of("y ~ id").fit(Sparks.range(100_000_000_000L, 2, "id", "id % 7 y"));
                },
                task -> new Thread(task).start());
        started.await();
        spark().sparkContext().removeSparkListener(listener);

        spark().sparkContext().cancelJobGroup("endless");

        assertThatThrownBy(fit::join).hasMessageContaining("cancelled");
        assertThat(Sparks.range(4, 2, "id").count()).isEqualTo(4);
    }
}
