package io.plumbline.internal.engine.spark;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.ParquetInputFormat;
import org.apache.parquet.hadoop.api.InitContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat;
import org.apache.spark.sql.execution.datasources.parquet.ParquetReadSupport;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.types.StructType;
import scala.Function1;
import scala.collection.Iterator;

/**
 * Spark's Parquet reader, which stops at a file whose schema is not one of those expected. It looks at the footer that
 * Spark reads anyway, so a plan can rest on a sample of the footers and still never misread a file.
 */
public final class CheckedParquet extends ParquetFileFormat {
    private static final long serialVersionUID = 1L;
    private static final String EXPECTED = "plumbline.parquet.layouts";

    /** A file had another schema than its neighbours. */
    public static final class Surprise extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Surprise() {
            super("This file's schema differs from its neighbours'. The fit starts again, with every file's schema.");
        }
    }

    private final String expected;

    private CheckedParquet(String expected) {
        this.expected = expected;
    }

    /** A reader of files that have one of these {@link ParquetFooter#layout layouts}; with none, of any files. */
    public static FileListing.Reader reader(
            StructType schema, Collection<String> layouts, Map<String, String> options) {
        return new FileListing.Reader(
                layouts.isEmpty() ? new ParquetFileFormat() : new CheckedParquet(String.join(",", layouts)),
                schema,
                options);
    }

    List<String> layouts() {
        return List.of(expected.split(",", -1));
    }

    /** Only the vectorized reader lets itself be checked. */
    public static boolean isAvailable(SparkSession spark) {
        return spark.sessionState().conf().parquetVectorizedReaderEnabled()
                && spark.sessionState().conf().parquetVectorizedReaderNestedColumnEnabled();
    }

    @SuppressWarnings("MissingOverride") // This one overrides under Scala 2.13, and the next under 2.12.
    public Function1<PartitionedFile, Iterator<InternalRow>> buildReaderWithPartitionValues(
            SparkSession spark,
            StructType data,
            StructType partitions,
            StructType required,
            scala.collection.immutable.Seq<Filter> filters,
            scala.collection.immutable.Map<String, String> options,
            Configuration hadoop) {
        Configuration checking = new Checking(hadoop);
        checking.set(EXPECTED, expected);
        return super.buildReaderWithPartitionValues(spark, data, partitions, required, filters, options, checking);
    }

    @SuppressWarnings("MissingOverride")
    public Function1<PartitionedFile, Iterator<InternalRow>> buildReaderWithPartitionValues(
            SparkSession spark,
            StructType data,
            StructType partitions,
            StructType required,
            scala.collection.Seq<Filter> filters,
            scala.collection.immutable.Map<String, String> options,
            Configuration hadoop) {
        scala.collection.immutable.Seq<Filter> fixed = filters.toList();
        return buildReaderWithPartitionValues(spark, data, partitions, required, fixed, options, hadoop);
    }

    /** Spark names its own read support here, just before it sends the settings to the tasks. */
    private static final class Checking extends Configuration {
        Checking(Configuration hadoop) {
            super(hadoop);
        }

        @Override
        public void set(String name, String value) {
            super.set(name, name.equals(ParquetInputFormat.READ_SUPPORT_CLASS) ? Check.class.getName() : value);
        }
    }

    /** Made by Parquet, by its name, for each file. */
    public static final class Check extends ParquetReadSupport {
        @Override
        @SuppressWarnings("deprecation") // What replaces getConfiguration is not in Spark 3.5's Parquet.
        public ReadContext init(InitContext context) {
            if (!Arrays.asList(context.getConfiguration().getStrings(EXPECTED))
                    .contains(ParquetFooter.layout(context.getFileSchema()))) {
                throw new Surprise();
            }
            return super.init(context);
        }
    }
}
