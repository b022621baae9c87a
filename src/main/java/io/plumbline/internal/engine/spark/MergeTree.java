package io.plumbline.internal.engine.spark;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.engine.Total;
import io.plumbline.internal.numeric.Blas;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Runs a pass on an RDD, and merges the partitions' states in a tree, always in the order of the partitions. Spark's
 * {@code treeAggregate} merges them as they arrive, and so gives other bits from one run to the next.
 */
public final class MergeTree {
    private static final int MAX_FAN_IN = 32;
    /** What one node, the driver included, should have to take in. */
    private static final long BYTES_PER_NODE = 256L << 20;

    private static final String SUM = "+";
    private static final String STATE = "=";

    /** A key's total, or else a task's state. */
    private record Shuffled(String key, double[] sum, byte[] state) {}

    private MergeTree() {}

    public static <I, S extends Serializable> S run(JavaRDD<I> input, Pass<I, S> pass) {
        if (input.getNumPartitions() == 0) {
            return pass.start(new Partition(0)).finish();
        }
        try (Shared<Pass<I, S>> shared = new Shared<>(input.context(), pass)) {
            if (pass.totals().isEmpty()) {
                return mergeAll(states(input, shared), pass, shared);
            }
            // Spark keeps a shuffle's output, so the later jobs do not read the input again.
            JavaRDD<Shuffled> shuffled = shuffle(input, shared);
            S state = mergeAll(statesWithTotals(shuffled, shared), pass, shared);
            return pass.totalsInOrder(state)
                    .map(ordered -> pass.merge(state, run(sorted(shuffled), ordered)))
                    .orElse(state);
        }
    }

    private static <I, S extends Serializable> S mergeAll(
            JavaRDD<byte[]> states, Pass<I, S> pass, Shared<Pass<I, S>> shared) {
        JavaRDD<byte[]> level = states;
        int fanIn = fanIn(pass.stateBytes());
        while (level.getNumPartitions() > fanIn) {
            level = level.mapToPair(state -> new Tuple2<>(TaskContext.getPartitionId(), state))
                    .repartitionAndSortWithinPartitions(new ConsecutivePartitioner(level.getNumPartitions(), fanIn))
                    .values()
                    .mapPartitions(children ->
                            List.of(Bytes.of(merge(children, shared.get()))).iterator());
        }
        return merge(Rdds.collect(level).iterator(), pass);
    }

    private static JavaRDD<Total> sorted(JavaRDD<Shuffled> shuffled) {
        return KeyRanges.sort(shuffled.filter(one -> one.key.startsWith(SUM))
                        .mapToPair(sum -> new Tuple2<>(sum.key.substring(SUM.length()), encode(sum.sum))))
                .map(sum -> new Total(sum._1(), new Wire(sum._2()).getDoubles()));
    }

    private static <I, S extends Serializable> JavaRDD<byte[]> states(JavaRDD<I> input, Shared<Pass<I, S>> pass) {
        return Rdds.mapPartitions(
                input,
                blocks -> quietly(() -> {
                    Pass.Task<I, S> task = pass.get().start(new Partition(TaskContext.getPartitionId()));
                    while (blocks.hasNext()) {
                        TaskContext.get().killTaskIfInterrupted();
                        task.add(blocks.next());
                    }
                    return List.of(Bytes.of(task.finish())).iterator();
                }));
    }

    /** Tasks empty their sums into a shuffle. Their states go through it too, so that the input is read once. */
    private static <I, S extends Serializable> JavaRDD<Shuffled> shuffle(JavaRDD<I> input, Shared<Pass<I, S>> pass) {
        JavaRDD<ByKey.Partial> partials = Rdds.mapPartitions(input, blocks -> {
            Partition partition = new Partition(TaskContext.getPartitionId());
            Pass.Task<I, S> task = pass.get().start(partition);
            return Iterators.inRounds(
                    blocks,
                    () -> {
                        while (!partition.isFull() && blocks.hasNext()) {
                            TaskContext.get().killTaskIfInterrupted();
                            task.add(blocks.next());
                        }
                        return Iterators.map(
                                partition.drain(), part -> new ByKey.Partial(SUM + part.key(), encode(part.sum())));
                    },
                    () -> List.of(new ByKey.Partial(STATE + partition.index(), Bytes.of(task.finish())))
                            .iterator());
        });
        // A state stays in its partition, and so in its order.
        ByKey.Placement placement =
                key -> key.startsWith(STATE) ? Integer.parseInt(key.substring(STATE.length())) : key.hashCode();
        return ByKey.reduce(partials, placement, MergeTree::combine);
    }

    private static <I, S extends Serializable> JavaRDD<byte[]> statesWithTotals(
            JavaRDD<Shuffled> shuffled, Shared<Pass<I, S>> pass) {
        return Rdds.mapPartitions(shuffled, all -> {
            Pass.Task<Total, S> totals =
                    pass.get().totals().orElseThrow().start(new Partition(TaskContext.getPartitionId()));
            byte[] state = {};
            while (all.hasNext()) {
                Shuffled next = all.next();
                if (next.key.startsWith(SUM)) {
                    totals.add(new Total(next.key.substring(SUM.length()), next.sum));
                } else {
                    state = next.state;
                }
            }
            return List.of(Bytes.of(pass.get().merge(new Bytes<S>().read(state), totals.finish())))
                    .iterator();
        });
    }

    private static Shuffled combine(String key, Iterator<byte[]> values) {
        if (key.startsWith(STATE)) {
            return new Shuffled(key, new double[0], values.next());
        }
        double[] sum = new Wire(values.next()).getDoubles();
        values.forEachRemaining(more -> Blas.axpy(sum.length, 1, new Wire(more).getDoubles(), 0, sum, 0));
        return new Shuffled(key, sum, new byte[0]);
    }

    private static byte[] encode(double[] values) {
        Wire wire = new Wire();
        wire.putDoubles(values);
        return wire.written();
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
    private static <S extends Serializable> S merge(Iterator<byte[]> states, Pass<?, S> pass) {
        Bytes<S> decoder = new Bytes<>();
        S merged = decoder.read(states.next());
        while (states.hasNext()) {
            merged = pass.merge(merged, decoder.read(states.next()));
        }
        return merged;
    }
}
