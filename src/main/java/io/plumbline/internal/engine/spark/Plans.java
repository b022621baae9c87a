package io.plumbline.internal.engine.spark;

import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.execution.datasources.orc.OrcFileFormat;
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat;

/** Questions about a dataset's plan. */
final class Plans {
    private static final Set<String> ROW_BY_ROW =
            Set.of("Project", "Filter", "Generate", "LogicalRelation", "LocalRelation", "DataSourceV2ScanRelation");
    private static final Pattern READS_THE_CLOCK = Pattern.compile(
            "(?i)\\b(current_date|current_timestamp|current_time|curdate|localtimestamp|now\\s*\\(|unix_timestamp\\s*\\(\\s*\\))|'(now|today|yesterday|tomorrow)'");

    private Plans() {}

    /** The size of the files or rows that a dataset starts from; huge if Spark does not know it. */
    public static double sourceBytes(Dataset<Row> data) {
        return Internals.list(data.queryExecution().optimizedPlan().collectLeaves()).stream()
                .mapToDouble(leaf -> leaf.stats().sizeInBytes().doubleValue())
                .sum();
    }

    /** Whether some source gives its rows one by one, as text and databases do, and so costs much more than memory. */
    static boolean parses(Dataset<Row> data) {
        return Internals.list(data.queryExecution().optimizedPlan().collectLeaves()).stream()
                .anyMatch(leaf -> leaf instanceof LogicalRelation source
                        && !(source.relation() instanceof HadoopFsRelation files
                                && (files.fileFormat() instanceof ParquetFileFormat
                                        || files.fileFormat() instanceof OrcFileFormat)));
    }

    /**
     * Why the rows that one file gives could depend on other files, or on the run; empty if they cannot.
     *
     * @param sql the text behind the plan, in which alone a look at the clock still shows
     */
    public static Optional<String> whyNotFileByFile(Dataset<Row> data, String sql) {
        LogicalPlan plan = data.queryExecution().optimizedPlan();
        if (READS_THE_CLOCK.matcher(sql).find() || !plan.deterministic()) {
            return Optional.of("depends on the clock or on chance");
        }
        if (!plan.subqueriesAll().isEmpty()) {
            return Optional.of("has a subquery");
        }
        return nodes(plan)
                .map(LogicalPlan::nodeName)
                .filter(name -> !ROW_BY_ROW.contains(name))
                .findFirst()
                .map(name -> "has the step " + name);
    }

    private static Stream<LogicalPlan> nodes(LogicalPlan plan) {
        return Stream.concat(
                Stream.of(plan), Internals.list(plan.children()).stream().flatMap(Plans::nodes));
    }
}
