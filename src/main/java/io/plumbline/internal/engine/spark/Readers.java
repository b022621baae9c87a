package io.plumbline.internal.engine.spark;

import java.io.Serializable;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.LongAccumulator;

/** Whether a job's passes may decode Parquet's pages themselves, and the splits in which tasks did and did not. */
public record Readers(boolean allowsPages, LongAccumulator paged, LongAccumulator unpaged) implements Serializable {
    public static Readers of(SparkSession spark, boolean allowsPages) {
        return new Readers(
                allowsPages,
                spark.sparkContext().longAccumulator(),
                spark.sparkContext().longAccumulator());
    }

    void note(boolean usedPages) {
        (usedPages ? paged : unpaged).add(1L);
    }

    /** What has run so far, as {@code summary} says it. */
    public String label() {
        return paged.sum() == 0 ? "spark" : unpaged.sum() == 0 ? "pages" : "pages, spark";
    }
}
