package io.plumbline.internal.engine.spark;

import io.plumbline.internal.engine.Fields;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import scala.collection.Iterator;

/** A relation that knows where else a column that it lacks could be. */
public interface Origin {
    /**
     * What to add to the message that a column is missing.
     *
     * @param columns those that there are, which a query may have changed
     */
    Fields.Advice adviceOnMissingColumn(List<String> columns);

    /** The advice of the relation that some rows come from. */
    static Fields.Advice advice(Dataset<Row> data) {
        Iterator<LogicalPlan> leaves =
                data.queryExecution().analyzed().collectLeaves().iterator();
        while (leaves.hasNext()) {
            if (leaves.next() instanceof LogicalRelation leaf && leaf.relation() instanceof Origin origin) {
                return origin.adviceOnMissingColumn(List.of(data.columns()));
            }
        }
        return Fields.Advice.NONE;
    }
}
