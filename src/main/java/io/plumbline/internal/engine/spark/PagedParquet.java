package io.plumbline.internal.engine.spark;

import io.plumbline.internal.engine.parquet.PageBatches;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.FileFormat;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.execution.datasources.RecordReaderIterator;
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat;
import org.apache.spark.sql.execution.datasources.parquet.ParquetOptions;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;
import scala.Function1;
import scala.collection.Iterator;
import scala.runtime.AbstractFunction1;

/**
 * Spark's Parquet format, with our own decoding of pages in each file that allows it. Spark still lists, splits and
 * schedules the files, and reads all others itself.
 */
final class PagedParquet extends ParquetFileFormat {
    private static final long serialVersionUID = 1L;

    private final ParquetFileFormat spark;
    private final Readers readers;

    private PagedParquet(ParquetFileFormat spark, Readers readers) {
        this.spark = spark;
        this.readers = readers;
    }

    /** In place of a format, if that is plain Parquet. Any other subclass, such as Delta's, may give other rows. */
    static FileFormat replacing(FileFormat format, Readers readers) {
        return readers.allowsPages()
                        && (format.getClass() == ParquetFileFormat.class || format instanceof CheckedParquet)
                ? new PagedParquet((ParquetFileFormat) format, readers)
                : format;
    }

    @SuppressWarnings("MissingOverride") // This one overrides under Scala 2.13, and the next under 2.12.
    public Function1<PartitionedFile, Iterator<InternalRow>> buildReaderWithPartitionValues(
            SparkSession session,
            StructType data,
            StructType partitions,
            StructType required,
            scala.collection.immutable.Seq<Filter> filters,
            scala.collection.immutable.Map<String, String> options,
            Configuration hadoop) {
        SQLConf settings = session.sessionState().conf();
        ParquetOptions own = new ParquetOptions(options, settings);
        PageBatches.verifyByDefault(hadoop);
        var bySpark =
                spark.buildReaderWithPartitionValues(session, data, partitions, required, filters, options, hadoop);
        // Which rows a damaged file still gives depends on its reader. With field ids, a name says nothing.
        if (own.ignoreCorruptFiles() || settings.parquetFieldIdReadEnabled()) {
            readers.note(false);
            return bySpark;
        }
        return new EitherReader(
                new ParquetScan(
                        required,
                        partitions,
                        Internals.list(filters),
                        ParquetScan.Settings.of(settings, own),
                        spark instanceof CheckedParquet checked ? checked.layouts() : List.of()),
                JavaSparkContext.fromSparkContext(session.sparkContext())
                        .broadcast(new SerializableConfiguration(hadoop)),
                bySpark,
                readers);
    }

    @SuppressWarnings("MissingOverride")
    public Function1<PartitionedFile, Iterator<InternalRow>> buildReaderWithPartitionValues(
            SparkSession session,
            StructType data,
            StructType partitions,
            StructType required,
            scala.collection.Seq<Filter> filters,
            scala.collection.immutable.Map<String, String> options,
            Configuration hadoop) {
        scala.collection.immutable.Seq<Filter> fixed = filters.toList();
        return buildReaderWithPartitionValues(session, data, partitions, required, fixed, options, hadoop);
    }

    private static final class EitherReader extends AbstractFunction1<PartitionedFile, Iterator<InternalRow>>
            implements Serializable {
        private static final long serialVersionUID = 1L;

        private final ParquetScan scan;
        private final Broadcast<SerializableConfiguration> hadoop;
        private final Function1<PartitionedFile, Iterator<InternalRow>> bySpark;
        private final Readers readers;

        EitherReader(
                ParquetScan scan,
                Broadcast<SerializableConfiguration> hadoop,
                Function1<PartitionedFile, Iterator<InternalRow>> bySpark,
                Readers readers) {
            this.scan = scan;
            this.hadoop = hadoop;
            this.bySpark = bySpark;
            this.readers = readers;
        }

        @Override
        @SuppressWarnings("unchecked") // Spark passes batches off as rows here.
        public Iterator<InternalRow> apply(PartitionedFile file) {
            Optional<PageBatches> pages = scan.open(file, hadoop.value().value());
            readers.note(pages.isPresent());
            return pages.isPresent()
                    ? (Iterator<InternalRow>) (Iterator<?>) new RecordReaderIterator<>(pages.get())
                    : bySpark.apply(file);
        }
    }
}
