package io.plumbline.internal.engine.spark;

import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.parquet.ColumnTypes;
import io.plumbline.internal.engine.parquet.PageBatches;
import java.io.IOException;
import java.io.Serializable;
import java.lang.reflect.Constructor;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.filter2.compat.FilterCompat;
import org.apache.parquet.filter2.predicate.FilterApi;
import org.apache.parquet.filter2.predicate.FilterPredicate;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.RebaseDateTime.RebaseSpec;
import org.apache.spark.sql.execution.datasources.DataSourceUtils;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.execution.datasources.parquet.ParquetFilters;
import org.apache.spark.sql.execution.datasources.parquet.ParquetOptions;
import org.apache.spark.sql.execution.vectorized.ColumnVectorUtils;
import org.apache.spark.sql.execution.vectorized.ConstantColumnVector;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.Option;

/**
 * What Spark asks of each Parquet file, and whether its pages can answer that just as Spark's reader would.
 *
 * @param layouts the schemas that {@link CheckedParquet} expects; empty for any
 */
record ParquetScan(
        StructType required, StructType partitions, List<Filter> filters, Settings settings, List<String> layouts)
        implements Serializable {
    private static final Logger LOG = LoggerFactory.getLogger(ParquetScan.class);

    /**
     * The session's settings.
     *
     * @param pushDown the arguments of {@link ParquetFilters} between the schema and the rebasing; empty to push none
     */
    record Settings(
            boolean caseSensitive,
            String rebaseDates,
            String rebaseInt96,
            boolean movesInt96,
            List<Serializable> pushDown)
            implements Serializable {
        static Settings of(SQLConf sql, ParquetOptions options) {
            return new Settings(
                    sql.caseSensitiveAnalysis(),
                    options.datetimeRebaseModeInRead(),
                    options.int96RebaseModeInRead(),
                    sql.isParquetINT96TimestampConversion(),
                    sql.parquetFilterPushDown()
                            ? List.of(
                                    sql.parquetFilterPushDownDate(),
                                    sql.parquetFilterPushDownTimestamp(),
                                    sql.parquetFilterPushDownDecimal(),
                                    sql.parquetFilterPushDownStringPredicate(),
                                    sql.parquetFilterPushDownInFilterThreshold(),
                                    sql.caseSensitiveAnalysis())
                            : List.of());
        }
    }

    /** The batches of a split; empty to leave it to Spark, which also says best why a file cannot be opened. */
    Optional<PageBatches> open(PartitionedFile split, Configuration hadoop) {
        try {
            return tryOpen(split, hadoop);
        } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError e) {
            LOG.debug("A Parquet file is left to Spark's reader", e);
            return Optional.empty();
        }
    }

    private Optional<PageBatches> tryOpen(PartitionedFile split, Configuration hadoop)
            throws IOException, ReflectiveOperationException {
        Path path = split.toPath();
        HadoopInputFile file = HadoopInputFile.fromPath(path, hadoop);
        // A row group belongs to the split that has its middle. One that a damaged file has lost must still be met.
        long end = split.start() + split.length();
        var options = HadoopReadOptions.builder(hadoop, path)
                .withRange(split.start(), end < file.getLength() ? end : Long.MAX_VALUE);
        FileMetaData footer;
        List<BlockMetaData> groups;
        try (ParquetFileReader reader = ParquetFileReader.open(file, options.build())) {
            footer = reader.getFileMetaData();
            groups = reader.getRowGroups();
        }
        MessageType schema = footer.getSchema();
        List<Type> columns = find(schema);
        if (columns.size() < required.size()
                || footer.getEncryptionType() != FileMetaData.EncryptionType.UNENCRYPTED
                || !(layouts.isEmpty() || layouts.contains(ParquetFooter.layout(schema)))) {
            return Optional.empty();
        }
        Map<String, String> notes = footer.getKeyValueMetaData();
        RebaseSpec dates = DataSourceUtils.datetimeRebaseSpec(notes::get, settings.rebaseDates);
        Optional<FilterPredicate> filter = groups.isEmpty() ? Optional.empty() : filter(schema, dates);
        if (filter.isPresent()) {
            options.withRecordFilter(FilterCompat.get(filter.get()));
            try (ParquetFileReader reader = ParquetFileReader.open(file, options.build())) {
                reader.setRequestedSchema(new MessageType(schema.getName(), columns));
                groups = reader.getRowGroups();
                // Spark's reader can skip single pages too, by their index, which is better than any decoding.
                if (reader.getFilteredRecordCount() < reader.getRecordCount()) {
                    return Optional.empty();
                }
            }
        }
        return PageBatches.open(
                file,
                footer.getCreatedBy(),
                groups,
                IntStream.range(0, columns.size())
                        .mapToObj(j -> new PageBatches.Wanted(
                                schema.getColumnDescription(
                                        new String[] {columns.get(j).getName()}),
                                required.fields()[j].dataType()))
                        .toList(),
                new ColumnTypes(
                        isPlain(dates),
                        !settings.movesInt96
                                && isPlain(DataSourceUtils.int96RebaseSpec(notes::get, settings.rebaseInt96))),
                constants(split.partitionValues()));
    }

    private static boolean isPlain(RebaseSpec rebasing) {
        return rebasing.mode().toString().equals("CORRECTED");
    }

    /** For each required column, the file's own, if it has just one of that name and that is flat. */
    private List<Type> find(MessageType schema) {
        Map<String, List<Type>> byName =
                schema.getFields().stream().collect(Collectors.groupingBy(type -> key(type.getName())));
        return Arrays.stream(required.fieldNames())
                .map(name -> byName.getOrDefault(key(name), List.of()))
                .filter(found -> found.size() == 1)
                .map(found -> found.get(0))
                .filter(type -> type.isPrimitive() && !type.isRepetition(Type.Repetition.REPEATED))
                .toList();
    }

    private String key(String name) {
        return settings.caseSensitive ? name : name.toLowerCase(Locale.ROOT);
    }

    /** What Spark would push down. Its converter has a last parameter more in the newest releases. */
    private Optional<FilterPredicate> filter(MessageType schema, RebaseSpec dates) throws ReflectiveOperationException {
        if (filters.isEmpty() || settings.pushDown.isEmpty()) {
            return Optional.empty();
        }
        Constructor<?> constructor = ParquetFilters.class.getConstructors()[0];
        ParquetFilters converter = (ParquetFilters) constructor.newInstance(
                Stream.<List<?>>of(List.of(schema), settings.pushDown, List.of(dates, Option.apply(required)))
                        .flatMap(List::stream)
                        .limit(constructor.getParameterCount())
                        .toArray());
        return filters.stream()
                .map(converter::createFilter)
                .filter(Option::isDefined)
                .map(Option::get)
                .reduce(FilterApi::and);
    }

    private List<ColumnVector> constants(InternalRow values) {
        return IntStream.range(0, partitions.size())
                .<ColumnVector>mapToObj(j -> {
                    var vector = new ConstantColumnVector(Frame.CAPACITY, partitions.fields()[j].dataType());
                    ColumnVectorUtils.populate(vector, values, j);
                    return vector;
                })
                .toList();
    }
}
