package io.plumbline.internal.engine.spark;

import java.io.IOException;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.hadoop.fs.Path;
import org.apache.spark.rdd.InputFileBlockHolder;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.Batch;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.connector.read.Statistics;
import org.apache.spark.sql.connector.read.SupportsPushDownRequiredColumns;
import org.apache.spark.sql.connector.read.SupportsReportStatistics;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.apache.spark.unsafe.types.UTF8String;

/** A connector's table, or some of its files, hidden from the rules that would move it to another snapshot. */
public final class FixedTable implements SupportsRead, Folders {
    private final String name;
    private final StructType schema;
    private final Function<CaseInsensitiveStringMap, ScanBuilder> scans;
    private final Map<String, Map<String, Constant>> constants;

    private FixedTable(
            String name,
            StructType schema,
            Function<CaseInsensitiveStringMap, ScanBuilder> scans,
            Map<String, Map<String, Constant>> constants) {
        this.name = name;
        this.schema = schema;
        this.scans = scans;
        this.constants = constants;
    }

    /** All rows, with whatever the connector can push down. */
    public static FixedTable whole(SupportsRead table, StructType schema) {
        return new FixedTable(table.name(), schema, table::newScanBuilder, Map.of());
    }

    /**
     * Some files.
     *
     * @param choose makes a scan of the connector's read just those
     */
    public static FixedTable part(
            SupportsRead table,
            StructType schema,
            Consumer<Object> choose,
            long bytes,
            Map<String, Map<String, Constant>> constants) {
        return new FixedTable(
                table.name(), schema, options -> new Builder(table.newScanBuilder(options), choose, bytes), constants);
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    @SuppressWarnings("deprecation") // Spark 3.5 requires it.
    public StructType schema() {
        return schema;
    }

    @Override
    public Set<TableCapability> capabilities() {
        return Set.of(TableCapability.BATCH_READ);
    }

    @Override
    public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
        return scans.apply(options);
    }

    @Override
    public Map<String, Map<String, Constant>> constants() {
        return constants;
    }

    /** Takes no filters and no aggregates, which the connector would answer for the whole table. */
    private record Builder(ScanBuilder own, Consumer<Object> choose, long bytes)
            implements SupportsPushDownRequiredColumns {
        @Override
        public void pruneColumns(StructType required) {
            ((SupportsPushDownRequiredColumns) own).pruneColumns(required);
        }

        @Override
        public org.apache.spark.sql.connector.read.Scan build() {
            var scan = own.build();
            choose.accept(scan);
            return new Part(scan.readSchema(), scan.toBatch(), bytes);
        }
    }

    /** Not a record: the connector's own scans are equal whichever files they read. */
    private static final class Part implements SupportsReportStatistics, Statistics, Batch {
        private final StructType schema;
        private final Batch own;
        private final long bytes;

        Part(StructType schema, Batch own, long bytes) {
            this.schema = schema;
            this.own = own;
            this.bytes = bytes;
        }

        @Override
        public StructType readSchema() {
            return schema;
        }

        @Override
        public Statistics estimateStatistics() {
            return this;
        }

        @Override
        public OptionalLong sizeInBytes() {
            return OptionalLong.of(bytes);
        }

        @Override
        public OptionalLong numRows() {
            return OptionalLong.empty();
        }

        @Override
        public Batch toBatch() {
            return this;
        }

        @Override
        public InputPartition[] planInputPartitions() {
            return own.planInputPartitions();
        }

        @Override
        public PartitionReaderFactory createReaderFactory() {
            return new Factory(own.createReaderFactory());
        }
    }

    private record Factory(PartitionReaderFactory own) implements PartitionReaderFactory {
        @Override
        public PartitionReader<InternalRow> createReader(InputPartition partition) {
            return new Reader<>(own.createReader(partition));
        }

        @Override
        public PartitionReader<ColumnarBatch> createColumnarReader(InputPartition partition) {
            return new Reader<>(own.createColumnarReader(partition));
        }

        @Override
        public boolean supportColumnarReads(InputPartition partition) {
            return own.supportColumnarReads(partition);
        }
    }

    /** Iceberg names the file that it reads by a plain path. Spark's readers give a URI, and frames expect one. */
    private static final class Reader<T> implements PartitionReader<T> {
        private final PartitionReader<T> own;
        private UTF8String named = UTF8String.EMPTY_UTF8;

        Reader(PartitionReader<T> own) {
            this.own = own;
        }

        @Override
        @SuppressWarnings("ReferenceEquality") // The next file's path may be spelled as this one's URI is.
        public boolean next() throws IOException {
            boolean more = own.next();
            UTF8String file = InputFileBlockHolder.getInputFilePath();
            if (more && file != named) {
                InputFileBlockHolder.set(
                        new Path(file.toString()).toUri().toString(),
                        InputFileBlockHolder.getStartOffset(),
                        InputFileBlockHolder.getLength());
                named = InputFileBlockHolder.getInputFilePath();
            }
            return more;
        }

        @Override
        public T get() {
            return own.get();
        }

        @Override
        public void close() throws IOException {
            own.close();
        }
    }
}
