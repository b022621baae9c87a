package io.plumbline.internal.engine.spark;

import io.plumbline.internal.common.DataFile;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.util.CaseInsensitiveMap;
import org.apache.spark.sql.catalyst.util.CaseInsensitiveMap$;
import org.apache.spark.sql.execution.datasources.DataSource;
import org.apache.spark.sql.execution.datasources.FileFormat;
import org.apache.spark.sql.execution.datasources.FileStatusCache;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.InMemoryFileIndex;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.execution.datasources.PartitioningAwareFileIndex;
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat;
import org.apache.spark.sql.execution.datasources.v2.FileDataSourceV2;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import scala.Option;

/** Spark's own listing of some paths. It is made once, and any of its files can then be read without another. */
public final class FileListing {
    /** How some files are read. */
    public record Reader(FileFormat format, StructType schema, Map<String, String> options) {}

    private static final String HIDDEN_NAMES = "ignoredPathSegmentRegex";
    private static final String PATH_FILTER = "mapreduce.input.pathFilter.class";

    private final SparkSession spark;
    private final PartitioningAwareFileIndex index;
    private final Map<String, FileStatus> files = new LinkedHashMap<>();

    private FileListing(SparkSession spark, PartitioningAwareFileIndex index) {
        this.spark = spark;
        this.index = index;
        // Not inputFiles(), which also names files that lie outside every partition and are never read.
        var noFilter = Internals.<Expression>sequence(List.of());
        Internals.list(index.listFiles(noFilter, noFilter)).stream()
                .flatMap(folder -> Internals.list(folder.files()).stream())
                .forEach(file -> files.put(file.getPath().toString(), file.fileStatus()));
    }

    /** Lists files and folders, which are not globs, under the options of Spark's file sources. */
    public static FileListing of(SparkSession spark, List<Path> roots, Map<String, String> options) {
        // With a schema given, no file is opened, and so the format does not matter.
        Dataset<Row> nothing = forListing(spark)
                .read()
                .format(ParquetFileFormat.class.getName())
                .schema(new StructType().add("plumbline_no_column", DataTypes.IntegerType))
                .options(options)
                .option(DataSource.GLOB_PATHS_KEY(), false)
                .load(roots.stream().map(Path::toString).toArray(String[]::new));
        var leaf = (LogicalRelation)
                nothing.queryExecution().analyzed().collectLeaves().head();
        return new FileListing(spark, (PartitioningAwareFileIndex) ((HadoopFsRelation) leaf.relation()).location());
    }

    /**
     * The same, from all the files at or below each root, with no request to the file system. Empty where Spark must
     * choose the files: by a stream's log, or by a rule or a filter of the user's.
     */
    public static Optional<FileListing> of(
            SparkSession spark, Map<Path, List<FileStatus>> roots, Map<String, String> options) {
        if (toScala(options).contains(HIDDEN_NAMES)
                || spark.sessionState().conf().contains("spark.sql.files." + HIDDEN_NAMES)
                || options.containsKey(PATH_FILTER)
                || spark.sessionState().conf().contains(PATH_FILTER)
                || spark.sparkContext().hadoopConfiguration().get(PATH_FILTER) != null) {
            return Optional.empty();
        }
        Map<Path, FileStatus[]> visible = new HashMap<>();
        for (Map.Entry<Path, List<FileStatus>> root : roots.entrySet()) {
            String log = new Path(root.getKey(), "_spark_metadata") + "/";
            if (root.getValue().stream()
                    .anyMatch(file -> file.getPath().toString().startsWith(log))) {
                return Optional.empty();
            }
            visible.put(
                    root.getKey(),
                    root.getValue().stream()
                            .filter(file -> isVisible(file.getPath(), root.getKey()))
                            .toArray(FileStatus[]::new));
        }
        return Optional.of(new FileListing(
                spark,
                new InMemoryFileIndex(
                        spark,
                        Internals.sequence(List.copyOf(roots.keySet())),
                        toScala(options),
                        Option.empty(),
                        new Known(visible),
                        Option.empty(),
                        Option.empty())));
    }

    private static boolean isVisible(Path path, Path root) {
        // Spark lists these too, and so reads what a folder of such a name holds.
        boolean listed = Stream.of("_metadata", "_common_metadata", "~$").anyMatch(path.getName()::startsWith);
        return (listed || DataFile.isData(path))
                && (path.depth() <= root.depth() + 1 || isVisible(path.getParent(), root));
    }

    /** By default Spark starts a task for each folder, which for a thousand of them takes longer than a fit. */
    private static SparkSession forListing(SparkSession spark) {
        String tasks = "spark.sql.sources.parallelPartitionDiscovery.parallelism";
        if (spark.sessionState().conf().contains(tasks)) {
            return spark;
        }
        try {
            SparkSession copy =
                    (SparkSession) spark.getClass().getMethod("cloneSession").invoke(spark);
            copy.conf().set(tasks, 4L * spark.sparkContext().defaultParallelism());
            return copy;
        } catch (ReflectiveOperationException e) {
            return spark;
        }
    }

    /** The files that Spark reads, in the order of their paths. */
    public List<FileStatus> files() {
        return files.values().stream()
                .sorted(Comparator.comparing(FileStatus::getPath))
                .toList();
    }

    /** The files that pass every filter, and yet are not read, because of the folder that they are in. */
    public List<FileStatus> leftOut() {
        return Internals.list(index.leafFiles().values().toList()).stream()
                .filter(file -> !files.containsKey(file.getPath().toString())
                        && file.getLen() > 0
                        && DataFile.isData(file.getPath())
                        && index.matchPathPattern(file))
                .sorted(Comparator.comparing(FileStatus::getPath))
                .toList();
    }

    /** Whether the files are those that a streaming sink has committed. */
    public boolean followsSinkLog() {
        return !(index instanceof InMemoryFileIndex);
    }

    /** The columns that folders give. */
    public StructType partitions() {
        return index.partitionSchema();
    }

    /** Whether a source of this name reads plain files. A table format or a database does not. */
    public static boolean readsFiles(SparkSession spark, String format) {
        Class<?> source =
                DataSource.lookupDataSource(format, spark.sessionState().conf());
        return FileFormat.class.isAssignableFrom(source) || FileDataSourceV2.class.isAssignableFrom(source);
    }

    /** Spark's own reader of a format, with the schema that it infers; empty if it finds none. */
    public Optional<Reader> reader(String name, List<DataFile> chosen, Map<String, String> options) {
        FileFormat format;
        try {
            Object source = DataSource.lookupDataSource(
                            name, spark.sessionState().conf())
                    .getConstructor()
                    .newInstance();
            format = source instanceof FileDataSourceV2 newer
                    ? newer.fallbackFileFormat().getConstructor().newInstance()
                    : (FileFormat) source;
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("Cannot load the source " + name, e);
        }
        Option<StructType> schema = format.inferSchema(
                spark,
                toScala(options),
                Internals.sequence(chosen.stream().map(this::status).toList()));
        return schema.isEmpty() ? Optional.empty() : Optional.of(new Reader(format, schema.get(), options));
    }

    /** The rows of some of the files, with the partition columns of all. */
    public Dataset<Row> rows(Reader reader, List<DataFile> chosen) {
        Map<Path, FileStatus[]> statuses = new HashMap<>();
        List<Path> paths = new ArrayList<>();
        chosen.stream().map(this::status).forEach(status -> {
            statuses.put(status.getPath(), new FileStatus[] {status});
            paths.add(status.getPath());
        });
        CaseInsensitiveMap<String> options = toScala(reader.options());
        // Spark takes two indexes with the same roots for the same data, so the roots are the files themselves.
        var part = new InMemoryFileIndex(
                spark,
                Internals.sequence(paths),
                options,
                Option.empty(),
                new Known(statuses),
                Option.apply(index.partitionSpec()),
                Option.empty());
        return spark.baseRelationToDataFrame(new HadoopFsRelation(
                part, partitions(), reader.schema().asNullable(), Option.empty(), reader.format(), options, spark));
    }

    private FileStatus status(DataFile file) {
        return Objects.requireNonNull(files.get(file.path()), file.path());
    }

    private static CaseInsensitiveMap<String> toScala(Map<String, String> options) {
        CaseInsensitiveMap<String> map =
                CaseInsensitiveMap$.MODULE$.apply(scala.collection.immutable.Map$.MODULE$.<String, String>empty());
        for (Map.Entry<String, String> option : options.entrySet()) {
            // Under Scala 2.12 this is declared to give any map.
            map = CaseInsensitiveMap$.MODULE$.apply(map.updated(option.getKey(), option.getValue()));
        }
        return map;
    }

    /** Answers for the file system. */
    private static final class Known extends FileStatusCache {
        private final Map<Path, FileStatus[]> statuses;

        Known(Map<Path, FileStatus[]> statuses) {
            this.statuses = statuses;
        }

        @Override
        public Option<FileStatus[]> getLeafFiles(Path path) {
            return Option.apply(statuses.get(path));
        }

        @Override
        public void putLeafFiles(Path path, FileStatus[] leafFiles) {}

        @Override
        public void invalidateAll() {}
    }
}
