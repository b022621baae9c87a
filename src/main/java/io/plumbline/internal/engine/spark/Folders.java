package io.plumbline.internal.engine.spark;

import io.plumbline.internal.common.DataFile;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.execution.datasources.PartitionDirectory;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/** A source that knows, without reading a file, the values that its folders give to all of its rows. */
public interface Folders {
    /** A value as Spark holds it, such as a date as days. */
    record Constant(DataType type, @Nullable Object value) {}

    /** By the {@link DataFile#identity} of each file, and then by column. */
    Map<String, Map<String, Constant>> constants();

    /** Those of a dataset's files. The readers are asked, because each has its own rules for a folder's name. */
    static Map<String, Map<String, Constant>> of(Dataset<Row> files) {
        Map<String, Map<String, Constant>> constants = new HashMap<>();
        for (LogicalPlan leaf : Internals.list(files.queryExecution().analyzed().collectLeaves())) {
            if (leaf instanceof LogicalRelation source && source.relation() instanceof Folders own) {
                constants.putAll(own.constants());
            } else if (leaf instanceof DataSourceV2Relation source && source.table() instanceof Folders own) {
                constants.putAll(own.constants());
            } else if (leaf instanceof LogicalRelation source && source.relation() instanceof HadoopFsRelation spark) {
                var noFilter = Internals.<Expression>sequence(List.of());
                StructField[] columns = spark.partitionSchema().fields();
                for (PartitionDirectory folder : Internals.list(spark.location().listFiles(noFilter, noFilter))) {
                    Map<String, Constant> values = new HashMap<>();
                    for (int j = 0; j < columns.length; j++) {
                        DataType type = columns[j].dataType();
                        values.put(
                                columns[j].name(),
                                new Constant(
                                        type,
                                        folder.values().isNullAt(j)
                                                ? null
                                                : folder.values().get(j, type)));
                    }
                    Internals.list(folder.files())
                            .forEach(file -> constants.put(
                                    DataFile.identity(file.getPath().toString()), values));
                }
            }
        }
        return constants;
    }
}
