package io.plumbline.residual;

import static java.util.Objects.requireNonNull;

import io.plumbline.frame.Field;
import io.plumbline.frame.Frame;
import io.plumbline.linalg.Blas;
import io.plumbline.linalg.Householder;
import io.plumbline.linalg.Matrix;
import io.plumbline.pass.ByKey;
import io.plumbline.pass.Bytes;
import io.plumbline.pass.Iterators;
import io.plumbline.pass.Kernel;
import io.plumbline.pass.MergeTree;
import io.plumbline.pass.Scan;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * The residual pass with clustered errors. A task sums scores by cluster in a bounded map, which it empties into a
 * shuffle whenever that is full; executors complete each cluster's sum, and only the sums' cross-products go on.
 * All else that a task gathered travels through the same shuffle, so that the data is read once.
 */
final class Clusters {
    private static final int BUFFERED_VALUES = 2_000_000;
    private static final String CLUSTER = "c";
    private static final String STATE = "s";

    /** A cluster's sum of w·e·x for each response in turn; or else a task's state. */
    private record Total(double[] scores, @Nullable Residuals state) {}

    private Clusters() {}

    static Residuals run(ResidualPlan plan, Field cluster, JavaRDD<Scan.Batch> batches, long stateBytes) {
        JavaRDD<ByKey.Partial> partials = batches.mapPartitions(partition -> partials(plan, cluster, partition));
        return MergeTree.run(ByKey.reduce(partials, Clusters::total), new CrossProducts(plan), stateBytes);
    }

    private static Iterator<ByKey.Partial> partials(ResidualPlan plan, Field cluster, Iterator<Scan.Batch> batches) {
        ResidualTask task = new ResidualTask(plan);
        int width = plan.estimates().width();
        int length = width * plan.responses();
        return Iterators.inRounds(
                batches,
                () -> {
                    Map<String, double[]> sums = new LinkedHashMap<>();
                    while (batches.hasNext() && sums.size() < BUFFERED_VALUES / (length + 16)) {
                        Scan.Batch batch = batches.next();
                        addScores(
                                task.add(batch),
                                batch.frame().texts(cluster.name()),
                                width,
                                label -> sums.computeIfAbsent(label, key -> new double[length]));
                    }
                    return Iterators.map(
                            sums.entrySet().iterator(),
                            sum -> new ByKey.Partial(CLUSTER + sum.getKey(), encode(sum.getValue())));
                },
                () -> List.of(new ByKey.Partial(STATE + TaskContext.getPartitionId(), Bytes.of(task.finish())))
                        .iterator());
    }

    private static void addScores(
            ResidualTask.Scored scored, @Nullable String[] labels, int width, Function<String, double[]> sumOf) {
        for (int i = 0; i < scored.weights().length; i++) {
            double[] sum = sumOf.apply(requireNonNull(labels[scored.rows().source()[i]]));
            for (int k = 0; k < scored.residuals().size(); k++) {
                double factor = scored.weights()[i] * scored.residuals().get(k)[i];
                for (int j = 0; j < width; j++) {
                    sum[k * width + j] += factor * scored.block().get(i, j);
                }
            }
        }
    }

    private static Total total(String key, Iterator<byte[]> values) {
        if (key.startsWith(STATE)) {
            return new Total(new double[0], new Bytes<Residuals>().read(values.next()));
        }
        double[] sum = decode(values.next());
        values.forEachRemaining(more -> Blas.axpy(sum.length, 1, decode(more), 0, sum, 0));
        return new Total(sum, null);
    }

    private static byte[] encode(double[] values) {
        ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * values.length);
        bytes.asDoubleBuffer().put(values);
        return bytes.array();
    }

    private static double[] decode(byte[] bytes) {
        double[] values = new double[bytes.length / Double.BYTES];
        ByteBuffer.wrap(bytes).asDoubleBuffer().get(values);
        return values;
    }

    private record CrossProducts(ResidualPlan plan) implements Kernel<Total, Residuals> {
        @Override
        public Residuals scan(Iterator<Total> totals) {
            Residuals state = new Residuals(plan);
            List<double[]> pending = new ArrayList<>();
            totals.forEachRemaining(total -> {
                if (total.state != null) {
                    state.merge(total.state);
                } else if (pending.add(total.scores) && pending.size() == Frame.CAPACITY) {
                    flush(pending, state);
                }
            });
            flush(pending, state);
            return state;
        }

        private void flush(List<double[]> pending, Residuals state) {
            int width = plan.estimates().width();
            Matrix sums = Matrix.ofColumns(width * plan.responses(), pending).transpose();
            for (int k = 0; k < plan.responses(); k++) {
                Matrix scores = sums.slice(0, pending.size(), k * width, (k + 1) * width)
                        .times(plan.estimates().root());
                Householder.update(state.responses.get(k).meat(), scores, pending.size());
            }
            state.clusters += pending.size();
            pending.clear();
        }

        @Override
        public Residuals merge(Residuals first, Residuals second) {
            first.merge(second);
            return first;
        }
    }
}
