package io.plumbline.internal.engine.spark;

import java.io.Serializable;
import java.util.HexFormat;
import java.util.Iterator;
import org.apache.commons.collections4.iterators.PeekingIterator;
import org.apache.spark.Partitioner;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Brings the partial results for each key together on executors, in the order in which a single task would have
 * produced them. Spark's {@code reduceByKey} promises no order, and so not the same bits.
 */
public final class ByKey {
    public record Partial(String key, byte[] value) {}

    /** Consumes all values of one key. */
    public interface Combiner<T> extends Serializable {
        T combine(String key, Iterator<byte[]> values);
    }

    /** A number that says, modulo the count of partitions, where a key goes. */
    public interface Placement extends Serializable {
        int of(String key);
    }

    private static final int ORDER_DIGITS = 24;

    private ByKey() {}

    public static <T> JavaRDD<T> reduce(JavaRDD<Partial> partials, Placement placement, Combiner<T> combiner) {
        return partials.mapPartitionsToPair(ByKey::sortable)
                .repartitionAndSortWithinPartitions(new OnKey(Math.max(1, partials.getNumPartitions()), placement))
                .mapPartitions(sorted -> runs(sorted, combiner));
    }

    /** The key's length goes first, so that no key sorts among the values of another. */
    private static Iterator<Tuple2<String, byte[]>> sortable(Iterator<Partial> partials) {
        HexFormat hex = HexFormat.of();
        String partition = hex.toHexDigits(TaskContext.getPartitionId());
        long[] sequence = {0};
        return Iterators.map(
                partials,
                partial -> new Tuple2<>(
                        partial.key.length() + ":" + partial.key + partition + hex.toHexDigits(sequence[0]++),
                        partial.value));
    }

    private static String key(String sortable) {
        return sortable.substring(sortable.indexOf(':') + 1, sortable.length() - ORDER_DIGITS);
    }

    private static <T> Iterator<T> runs(Iterator<Tuple2<String, byte[]>> sorted, Combiner<T> combiner) {
        var rest = new PeekingIterator<>(sorted);
        return Iterators.whileHasNext(rest, () -> {
            String key = key(rest.peek()._1());
            Iterator<byte[]> values = new Iterator<>() {
                @Override
                public boolean hasNext() {
                    return rest.hasNext() && key(rest.peek()._1()).equals(key);
                }

                @Override
                public byte[] next() {
                    return rest.next()._2();
                }
            };
            return MergeTree.quietly(() -> combiner.combine(key, values));
        });
    }

    private static final class OnKey extends Partitioner {
        private static final long serialVersionUID = 1L;

        private final int partitions;

        private final Placement placement;

        OnKey(int partitions, Placement placement) {
            this.placement = placement;
            this.partitions = partitions;
        }

        @Override
        public int numPartitions() {
            return partitions;
        }

        @Override
        public int getPartition(Object sortable) {
            return Math.floorMod(placement.of(key((String) sortable)), partitions);
        }
    }
}
