package io.plumbline.internal.engine.spark;

import io.plumbline.internal.common.Reflection;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias;
import org.apache.spark.sql.connector.catalog.CatalogPlugin;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.execution.datasources.CatalogFileIndex;
import org.apache.spark.sql.execution.datasources.FileIndex;
import org.apache.spark.sql.execution.datasources.FileStatusCache;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.InMemoryFileIndex;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.execution.datasources.PartitionDirectory;
import org.apache.spark.sql.execution.datasources.PartitionPath;
import org.apache.spark.sql.execution.datasources.PartitionSpec;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import scala.Option;

/** The plan of a whole table, in which the source of the rows can be exchanged for one that has only some files. */
public final class TablePlan {
    /**
     * A file of a table.
     *
     * @param values of the partition columns, in their order
     */
    public record File(FileStatus status, Map<String, Folders.Constant> values) {}

    private final SparkSession spark;
    private final LogicalPlan plan;
    private final LogicalPlan leaf;

    private TablePlan(SparkSession spark, LogicalPlan plan, LogicalPlan leaf) {
        this.spark = spark;
        this.plan = plan;
        this.leaf = leaf;
    }

    /** Empty for a view, and for a source that has neither an index of files nor a connector's table. */
    public static Optional<TablePlan> of(Dataset<Row> table) {
        LogicalPlan plan = table.queryExecution().analyzed();
        LogicalPlan leaf = plan;
        // A projection pads columns of the type char.
        while (leaf instanceof SubqueryAlias || leaf instanceof Project) {
            leaf = leaf.children().head();
        }
        return leaf instanceof DataSourceV2Relation
                        || (leaf instanceof LogicalRelation source && source.relation() instanceof HadoopFsRelation)
                ? Optional.of(new TablePlan(table.sparkSession(), plan, leaf))
                : Optional.empty();
    }

    /** The index of the files, or the connector's table. */
    public Object source() {
        return leaf instanceof DataSourceV2Relation connector
                ? connector.table()
                : relation().location();
    }

    /** Whether Spark itself finds the files and reads them, so that no log of a table format has a say. */
    public boolean hasPlainFiles() {
        return (source() instanceof CatalogFileIndex || source().getClass() == InMemoryFileIndex.class)
                && relation()
                        .fileFormat()
                        .getClass()
                        .getName()
                        .matches("org\\.apache\\.spark\\.sql\\.(execution|avro|hive)\\..*");
    }

    /** Makes the session forget what it has listed, since another program may have written since. */
    public void refresh() {
        relation().location().refresh();
    }

    /** The columns that are inside the files. */
    public StructType stored() {
        return relation().dataSchema();
    }

    /** The format and its options, which may hold secrets. */
    public String reader() {
        return relation().fileFormat().getClass().getName()
                + new TreeMap<>(Internals.map(relation().options()));
    }

    /** The options that a connector's scans get. */
    public CaseInsensitiveStringMap options() {
        return ((DataSourceV2Relation) leaf).options();
    }

    /** The files of an index, which is the source or one like it. */
    public List<File> files(Object index) {
        var noFilter = Internals.<Expression>sequence(List.of());
        StructField[] columns = relation().partitionSchema().fields();
        List<File> files = new ArrayList<>();
        for (PartitionDirectory folder : Internals.list(((FileIndex) index).listFiles(noFilter, noFilter))) {
            Map<String, Folders.Constant> values = new LinkedHashMap<>();
            for (int j = 0; j < columns.length; j++) {
                Object value =
                        folder.values().isNullAt(j) ? null : folder.values().get(j, columns[j].dataType());
                values.put(columns[j].name(), new Folders.Constant(columns[j].dataType(), value));
            }
            Internals.list(folder.files()).forEach(file -> files.add(new File(file.fileStatus(), values)));
        }
        return files;
    }

    /** The rows of some plain files, as they were listed. */
    public Dataset<Row> withFiles(List<File> files) {
        FileStatusCache known = FileStatusCache.getOrCreate(spark);
        Map<Path, PartitionPath> folders = new LinkedHashMap<>();
        for (File file : files) {
            known.putLeafFiles(file.status.getPath(), new FileStatus[] {file.status});
            if (!file.values.isEmpty()) {
                folders.computeIfAbsent(
                        file.status.getPath().getParent(), folder -> new PartitionPath(row(file), folder));
            }
        }
        try {
            return withIndex(new InMemoryFileIndex(
                    spark,
                    Internals.sequence(
                            files.stream().map(file -> file.status.getPath()).toList()),
                    scala.collection.immutable.Map$.MODULE$.<String, String>empty(),
                    Option.empty(),
                    known,
                    Option.apply(new PartitionSpec(
                            relation().partitionSchema(), Internals.sequence(List.copyOf(folders.values())))),
                    Option.empty()));
        } finally {
            known.invalidateAll();
        }
    }

    private static InternalRow row(File file) {
        List<Object> values = new ArrayList<>();
        file.values.values().forEach(constant -> values.add(constant.value()));
        return InternalRow.fromSeq(Internals.sequence(values));
    }

    /** The rows of another index of the same table. */
    public Dataset<Row> withIndex(Object index) {
        HadoopFsRelation old = relation();
        var changed = new HadoopFsRelation(
                (FileIndex) index,
                old.partitionSchema(),
                old.dataSchema(),
                old.bucketSpec(),
                old.fileFormat(),
                old.options(),
                spark);
        return with(part -> part instanceof HadoopFsRelation ? changed : part);
    }

    /** The rows of another table with the same columns. It is in no catalog, from which Spark would load it anew. */
    public Dataset<Row> withTable(Table table) {
        return with(part -> part instanceof Option<?> option
                        && option.exists(value -> value instanceof CatalogPlugin || value instanceof Identifier)
                ? Option.empty()
                : part instanceof Table ? table : part);
    }

    /** The leaf's constructor differs between releases, and so does the class that makes a dataset of a plan. */
    @SuppressWarnings("unchecked") // ofRows returns a DataFrame.
    private Dataset<Row> with(UnaryOperator<Object> change) {
        LogicalPlan changed = leaf.makeCopy(IntStream.range(0, leaf.productArity())
                .mapToObj(leaf::productElement)
                .map(change)
                .toArray());
        return (Dataset<Row>) Reflection.call(spark.emptyDataFrame(), "ofRows", spark, replace(plan, changed));
    }

    private static LogicalPlan replace(LogicalPlan plan, LogicalPlan leaf) {
        return plan.children().isEmpty() ? leaf : plan.mapChildren(child -> replace(child, leaf));
    }

    private HadoopFsRelation relation() {
        return (HadoopFsRelation) ((LogicalRelation) leaf).relation();
    }

    /** A list as Scala's libraries take it. */
    public static Object toScala(List<?> list) {
        return Internals.sequence(list);
    }

    /** A sequence that a Scala library returned. */
    public static List<?> fromScala(Object sequence) {
        return Internals.list((scala.collection.Seq<?>) sequence);
    }
}
