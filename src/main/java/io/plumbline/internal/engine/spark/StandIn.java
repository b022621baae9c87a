package io.plumbline.internal.engine.spark;

import java.util.function.UnaryOperator;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.LogicalRDD;

/** A source with the columns of a job's input and no rows, over which a query can be studied. */
public final class StandIn {
    private StandIn() {}

    /** The optimizer cannot tell that an RDD is empty, and so keeps every step. */
    static Dataset<Row> of(Dataset<Row> input) {
        SparkSession spark = input.sparkSession();
        return spark.createDataFrame(
                JavaSparkContext.fromSparkContext(spark.sparkContext()).<Row>emptyRDD(), input.schema());
    }

    /** Whether a query certainly takes all its rows from other tables. */
    public static boolean isBypassed(Dataset<Row> input, UnaryOperator<Dataset<Row>> query) {
        LogicalPlan plan;
        try {
            plan = query.apply(of(input)).queryExecution().optimizedPlan();
        } catch (Exception e) {
            // It needs more of the input than the columns, such as a file's metadata.
            return false;
        }
        return plan.subqueriesAll().isEmpty()
                && Internals.list(plan.collectLeaves()).stream()
                        .noneMatch(leaf -> leaf instanceof LogicalRDD
                                || (leaf instanceof LocalRelation local
                                        && local.data().isEmpty()));
    }
}
