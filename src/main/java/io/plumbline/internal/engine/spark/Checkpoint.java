package io.plumbline.internal.engine.spark;

import java.io.Serializable;
import org.apache.spark.HashPartitioner;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.PartitionPruningRDD;
import scala.Function1;
import scala.Tuple2;

/**
 * Results that are computed once, and read many times. They lie in the files of a shuffle and not in Spark's cache, so
 * nothing has to be unpersisted: Spark deletes the files when the last dataset over them is garbage.
 */
public final class Checkpoint {
    /** A result for one of several outputs. */
    record Item(int output, byte[] bytes) {}

    private final int partitions;
    private final JavaRDD<byte[]> all;

    Checkpoint(JavaRDD<Item> items, int outputs) {
        int count = Math.max(1, items.getNumPartitions());
        partitions = count;
        all = items.mapToPair(item -> new Tuple2<>(item.output * count + TaskContext.getPartitionId(), item.bytes))
                .partitionBy(new HashPartitioner(outputs * count))
                .values();
    }

    public static JavaRDD<byte[]> of(JavaRDD<byte[]> results) {
        return new Checkpoint(results.map(bytes -> new Item(0, bytes)), 1).output(0);
    }

    /** The results for one output, in their own partitions. */
    JavaRDD<byte[]> output(int output) {
        int count = partitions;
        return PartitionPruningRDD.create(all.rdd(), (Function1<Object, Object> & Serializable)
                        partition -> (Integer) partition / count == output)
                .toJavaRDD();
    }
}
