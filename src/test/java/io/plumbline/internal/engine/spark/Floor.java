package io.plumbline.internal.engine.spark;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The least that Spark's own reader costs: it decodes every column into batches, and nothing looks at them. */
public final class Floor {
    private Floor() {}

    public static void scan(Dataset<Row> data) {
        ColumnarPlan.partsOf(data.queryExecution().executedPlan(), Readers.of(data.sparkSession(), false))
                .get(0)
                .source()
                .executeColumnar()
                .count();
    }
}
