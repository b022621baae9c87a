package io.plumbline.internal.engine.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaPairRDD;

/**
 * Sends each range of keys to one partition. Spark's own {@code RangePartitioner} draws another sample in each run, and
 * so would not give the same bits.
 */
final class KeyRanges extends Partitioner {
    private static final long serialVersionUID = 1L;
    private static final int SAMPLED_FOR_EACH = 32;

    private final String[] bounds;

    private KeyRanges(String[] bounds) {
        this.bounds = bounds;
    }

    /** The values in the order of their keys, in about as many partitions as before. */
    static JavaPairRDD<String, byte[]> sort(JavaPairRDD<String, byte[]> pairs) {
        int partitions = pairs.getNumPartitions();
        List<String> sample = partitions == 1
                ? List.of()
                : pairs.keys().takeOrdered(SAMPLED_FOR_EACH * partitions, new Shuffled()).stream()
                        .sorted()
                        .toList();
        return pairs.repartitionAndSortWithinPartitions(
                new KeyRanges(IntStream.range(1, sample.size() / SAMPLED_FOR_EACH)
                        .mapToObj(k -> sample.get(k * SAMPLED_FOR_EACH))
                        .toArray(String[]::new)));
    }

    @Override
    public int numPartitions() {
        return bounds.length + 1;
    }

    @Override
    public int getPartition(Object key) {
        return Math.abs(Arrays.binarySearch(bounds, key) + 1);
    }

    /** An order that looks random. */
    private record Shuffled() implements Comparator<String>, Serializable {
        @Override
        public int compare(String one, String other) {
            int order = Long.compare(draw(one), draw(other));
            return order != 0 ? order : one.compareTo(other);
        }

        private static long draw(String key) {
            return new SplittableRandom(key.hashCode()).nextLong();
        }
    }
}
