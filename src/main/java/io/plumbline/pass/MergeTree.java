package io.plumbline.pass;

import io.plumbline.error.InvalidInputException;
import java.io.Serializable;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Merges the partitions' states in a tree, always in the order of the partitions. Spark's {@code treeAggregate} merges
 * them as they arrive, and so gives other bits from one run to the next.
 */
public final class MergeTree {
    private static final int MAX_FAN_IN = 32;

    /** What one node, the driver included, should have to take in. */
    private static final long BYTES_PER_NODE = 256L << 20;

    private MergeTree() {}

    /** Runs a kernel whose states are about the given size. */
    public static <I, S extends Serializable> S run(JavaRDD<I> input, Kernel<I, S> kernel, long stateBytes) {
        if (input.getNumPartitions() == 0) {
            return kernel.scan(Collections.emptyIterator());
        }
        JavaRDD<byte[]> states = input.mapPartitions(partition ->
                List.of(Bytes.of(quietly(() -> kernel.scan(partition)))).iterator());
        return merge(states, kernel::merge, stateBytes);
    }

    /** Merges one state from each of one or more partitions. */
    static <S extends Serializable> S merge(JavaRDD<byte[]> states, Merger<S> merger, long stateBytes) {
        int fanIn = fanIn(stateBytes);
        JavaRDD<byte[]> level = states;
        while (level.getNumPartitions() > fanIn) {
            level = level.mapToPair(state -> new Tuple2<>(TaskContext.getPartitionId(), state))
                    .repartitionAndSortWithinPartitions(new Neighbours(level.getNumPartitions(), fanIn))
                    .values()
                    .mapPartitions(children ->
                            List.of(Bytes.of(fold(children, merger))).iterator());
        }
        return fold(level.collect().iterator(), merger);
    }

    static int fanIn(long stateBytes) {
        return (int) Math.max(2, Math.min(MAX_FAN_IN, BYTES_PER_NODE / Math.max(1, stateBytes)));
    }

    /** Keeps the stack trace of a wrong input out of the logs, where Spark prints it for each attempt. */
    static <T> T quietly(Supplier<T> task) {
        try {
            return task.get();
        } catch (InvalidInputException e) {
            e.setStackTrace(new StackTraceElement[0]);
            throw e;
        }
    }

    /** Merges one or more encoded states, in order. */
    private static <S extends Serializable> S fold(Iterator<byte[]> states, Merger<S> merger) {
        Bytes<S> decoder = new Bytes<>();
        S merged = decoder.read(states.next());
        while (states.hasNext()) {
            merged = merger.merge(merged, decoder.read(states.next()));
        }
        return merged;
    }

    /** {@link Kernel#merge} on its own. */
    interface Merger<S> extends Serializable {
        S merge(S first, S second);
    }
}
