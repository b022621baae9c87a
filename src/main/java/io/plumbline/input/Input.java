package io.plumbline.input;

import io.plumbline.error.Failures;
import io.plumbline.error.InvalidInputException;
import io.plumbline.error.Names;
import io.plumbline.job.DataSource;
import io.plumbline.job.TextOptions;
import io.plumbline.storage.DataFile;
import io.plumbline.storage.Location;
import io.plumbline.text.ColumnFormat;
import io.plumbline.text.TextRelation;
import io.plumbline.text.TextTable;
import io.plumbline.text.Usage;
import java.io.IOException;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.CollectionAccumulator;

/**
 * The data that a job names, opened.
 *
 * @param whole all rows, before any query
 * @param roots the files and folders that the paths name
 * @param subset the rows of some of the files, with the columns of the whole
 * @param formats how each column of a text file is read
 * @param warnings what the passes so far have found worth saying
 */
public record Input(
        Dataset<Row> whole,
        List<Location> roots,
        Function<List<DataFile>, Dataset<Row>> subset,
        String description,
        List<ColumnFormat> formats,
        Supplier<List<String>> warnings) {
    private static final Map<String, String> SPARK_CSV = Map.of(
            "header",
            "true",
            "inferSchema",
            "true",
            "nullValue",
            "NA",
            "escape",
            "\"",
            "mode",
            "FAILFAST",
            "enforceSchema",
            "false");

    /** Rows that come from no files of the job's own. */
    public static Input of(Dataset<Row> rows, DataSource source, String description) {
        refuseTextKeys(source, description);
        return new Input(rows, List.of(), files -> rows, description, List.of(), List::of);
    }

    public static Input open(SparkSession spark, DataSource source, Usage usage) throws IOException {
        if (!source.isLocated()) {
            throw new InvalidInputException("The job names no data. Set data.path or data.table, or pass --data.");
        }
        if (source.table() != null) {
            return of(spark.read().options(source.options()).table(source.table()), source, "table " + source.table());
        }
        Configuration hadoop = spark.sessionState().newHadoopConf();
        source.options().forEach(hadoop::set);
        List<Location> roots = Listing.resolve(hadoop, source.paths());
        String format = source.format() != null ? source.format() : Formats.detect(roots);
        boolean csv = format.equalsIgnoreCase("csv");
        if ((csv && !TextOptions.needSparksReader(source.options())) || format.equalsIgnoreCase("xlsx")) {
            return text(spark, hadoop, roots, source.text(), usage);
        }
        String description = csv ? "CSV by Spark's own reader, because of data.options" : format;
        refuseTextKeys(source, description);
        Supplier<DataFrameReader> reader = () -> spark.read()
                .format(format)
                .options(csv ? SPARK_CSV : format.equalsIgnoreCase("json") ? Map.of("mode", "FAILFAST") : Map.of())
                .options(source.options());
        Dataset<Row> whole = load(reader.get(), roots, source);
        return new Input(
                whole,
                roots,
                files -> subset(reader.get().schema(whole.schema()), roots, files),
                description,
                List.of(),
                List::of);
    }

    /** A source checks its options as it loads, and reports them by whatever exception it likes. */
    private static Dataset<Row> load(DataFrameReader reader, List<Location> roots, DataSource source) {
        try {
            return reader.load(
                    roots.stream().map(root -> Listing.literal(root.path())).toArray(String[]::new));
        } catch (Exception e) {
            RuntimeException explained = Failures.explain(e, "The data");
            if (explained instanceof InvalidInputException
                    || source.options().isEmpty()
                    || (e.getCause() != null && !(e instanceof IllegalArgumentException))) {
                throw explained;
            }
            throw new InvalidInputException(
                            "The data cannot be opened with data.options (%s): %s",
                            Names.list(source.options().keySet()), Failures.brief(e))
                    .because(e);
        }
    }

    private static Input text(
            SparkSession spark, Configuration hadoop, List<Location> roots, TextOptions options, Usage usage)
            throws IOException {
        List<DataFile> all =
                Listing.files(roots).stream().filter(file -> file.length() > 0).toList();
        if (all.isEmpty()) {
            throw Formats.empty(roots);
        }
        TextTable table = TextTable.detect(hadoop, all, options, usage);
        CollectionAccumulator<TextRelation.Note> notes = spark.sparkContext().collectionAccumulator();
        Function<List<DataFile>, Dataset<Row>> subset = files -> spark.baseRelationToDataFrame(
                new TextRelation(spark, hadoop, files, table, options, usage.mayUse(), notes));
        return new Input(
                subset.apply(all),
                roots,
                subset,
                table.description(),
                table.columns(),
                () -> Stream.concat(table.doubts().stream(), TextRelation.warnings(notes.value()).stream())
                        .toList());
    }

    /** Without a base path, Spark would not see the partition folders above a file. */
    private static Dataset<Row> subset(DataFrameReader reader, List<Location> roots, List<DataFile> files) {
        boolean partitioned = files.stream().anyMatch(file -> !file.partition().isEmpty());
        return (partitioned ? reader.option("basePath", roots.get(0).path().toString()) : reader)
                .load(files.stream()
                        .map(file -> Listing.literal(new Path(file.path())))
                        .toArray(String[]::new));
    }

    private static void refuseTextKeys(DataSource source, String description) {
        if (!source.textKeys().isEmpty()) {
            throw new InvalidInputException(
                    "'data.%s' applies only to text files and workbooks that Plumbline reads, and this is %s. Remove it.",
                    source.textKeys().get(0), description);
        }
    }

    /** The data files, for a job that takes them one by one. */
    public List<DataFile> files() throws IOException {
        // A table format keeps files that are no longer part of the table.
        if (roots.isEmpty() || description.matches("(?i)delta|iceberg|hudi")) {
            throw new InvalidInputException(
                    "state and window need plain files under data.path, and this is %s.", description);
        }
        return Listing.files(roots).stream().filter(file -> file.length() > 0).toList();
    }

    /** What is being read, as far as can be told: the paths that were named, or else the dataset's files. */
    public List<Location> locations() {
        Configuration hadoop = whole.sparkSession().sessionState().newHadoopConf();
        return !roots.isEmpty()
                ? roots
                : Arrays.stream(whole.inputFiles())
                        .map(uri -> Location.of(hadoop, new Path(URI.create(uri)).toString()))
                        .toList();
    }
}
