package io.plumbline.internal.engine.spark;

import io.plumbline.internal.engine.Frame;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.datasources.FileFormat;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.types.StructType;
import scala.collection.JavaConverters;

/** What differs between the releases of Spark and Scala, so that the rest compiles for all of them. */
@SuppressWarnings("deprecation") // What replaces JavaConverters is not in Scala 2.12.
final class Internals {
    private Internals() {}

    static <T> List<T> list(scala.collection.Seq<T> sequence) {
        return new ArrayList<>(JavaConverters.seqAsJavaList(sequence));
    }

    static <K, V> Map<K, V> map(scala.collection.Map<K, V> map) {
        return JavaConverters.mapAsJavaMap(map);
    }

    static <T> Iterator<T> iterator(scala.collection.Iterator<T> iterator) {
        return JavaConverters.asJavaIterator(iterator);
    }

    static <T> scala.collection.Iterator<T> scalaIterator(Iterator<T> iterator) {
        return JavaConverters.asScalaIterator(iterator);
    }

    /** Spark 4 moved this method to a subclass. */
    @SuppressWarnings("unchecked") // It returns a DataFrame.
    static Dataset<Row> dataset(SparkSession spark, RDD<InternalRow> rows, StructType schema) {
        try {
            return (Dataset<Row>) spark.getClass()
                    .getMethod("internalCreateDataFrame", RDD.class, StructType.class, boolean.class)
                    .invoke(spark, rows, schema, false);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("Plumbline needs a classic Spark session, of Spark 3.5 or 4", e);
        }
    }

    static <T> scala.collection.immutable.List<T> sequence(List<T> list) {
        return JavaConverters.asScalaBuffer(list).toList();
    }

    /**
     * The same scan of files under a copy of its session, with batches of a frame's size and no limit on their columns:
     * by default Spark turns more than 100 columns into rows. The caller's session stays as it is.
     *
     * @param format what reads the files
     */
    static SparkPlan tuned(FileSourceScanExec scan, FileFormat format) {
        HadoopFsRelation files = scan.relation();
        try {
            SparkSession copy = (SparkSession)
                    files.sparkSession().getClass().getMethod("cloneSession").invoke(files.sparkSession());
            copy.conf().set("spark.sql.codegen.maxFields", Integer.MAX_VALUE);
            copy.conf().set("spark.sql.parquet.columnarReaderBatchSize", Frame.CAPACITY);
            copy.conf().set("spark.sql.orc.columnarReaderBatchSize", Frame.CAPACITY);
            var relation = new HadoopFsRelation(
                    files.location(),
                    files.partitionSchema(),
                    files.dataSchema(),
                    files.bucketSpec(),
                    format,
                    files.options(),
                    copy);
            return scan.makeCopy(IntStream.range(0, scan.productArity())
                    .mapToObj(scan::productElement)
                    .map(part -> part instanceof HadoopFsRelation ? relation : part)
                    .toArray());
        } catch (ReflectiveOperationException | LinkageError e) {
            return scan;
        }
    }
}
