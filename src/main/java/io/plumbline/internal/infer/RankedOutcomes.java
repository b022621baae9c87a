package io.plumbline.internal.infer;

import static io.plumbline.internal.common.ColumnNames.OBSERVED;

import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.numeric.Blas;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Successes and failures in the order of their predicted probabilities: exact for up to {@link #LIMIT} distinct
 * predictions, beyond which neighbours share a bin.
 */
final class RankedOutcomes implements Serializable {
    private static final long serialVersionUID = 1L;
    static final int LIMIT = 1 << 15;
    static final long BYTES = 64L * LIMIT;
    private static final int GROUPS = 10;

    /** Equal rows may get predictions that differ in these last bits, by their place in a block, and must still tie. */
    private static final int NOISY_BITS = 16;

    /** By the leading bits of {@link #key}: the weight, the successes, and the expected successes. */
    private Map<Long, double[]> bins = new HashMap<>();

    private int droppedBits = NOISY_BITS;

    void add(double probability, double share, double weight) {
        add(key(probability) >> droppedBits, new double[] {weight, weight * share, weight * probability});
        shrink();
    }

    /** In the order of the probabilities, and as fine near 1 as near 0. Under some links they can lie beyond either. */
    private static long key(double probability) {
        double margin = Math.min(probability, 1 - probability);
        long size = Double.doubleToLongBits(Math.abs(margin)) >> 1;
        long below = (margin < 0 ? -size : size) - (Double.doubleToLongBits(0.5) >> 1);
        // Round numbers go to the middle of a bin, and not to its edge.
        return (probability < 0.5 ? below : -below) + (1L << (NOISY_BITS - 1));
    }

    void merge(RankedOutcomes other) {
        coarsen(Math.max(0, other.droppedBits - droppedBits));
        other.bins.forEach((key, sums) -> add(key >> (droppedBits - other.droppedBits), sums));
        shrink();
    }

    private void add(long key, double[] sums) {
        bins.merge(key, sums, (one, other) -> new double[] {one[0] + other[0], one[1] + other[1], one[2] + other[2]});
    }

    private void shrink() {
        while (bins.size() > LIMIT) {
            coarsen(1);
        }
    }

    private void coarsen(int bits) {
        if (bits > 0) {
            Map<Long, double[]> finer = bins;
            bins = new HashMap<>();
            droppedBits += bits;
            finer.forEach((key, sums) -> add(key >> bits, sums));
        }
    }

    /** The chance that a success has a higher prediction than a failure, with a tie as a half. */
    double areaUnderCurve() {
        double failures = 0;
        double successes = 0;
        double pairs = 0;
        for (double[] bin : new TreeMap<>(bins).values()) {
            pairs += bin[1] * (failures + (bin[0] - bin[1]) / 2);
            failures += bin[0] - bin[1];
            successes += bin[1];
        }
        return pairs / (successes * failures);
    }

    /** The predicted and the observed share in up to ten groups of about equal weight. Equal predictions stay together. */
    Table calibration(String rows) {
        double total = bins.values().stream().mapToDouble(bin -> bin[0]).sum();
        Map<Integer, double[]> byGroup = new TreeMap<>();
        double below = 0;
        for (double[] bin : new TreeMap<>(bins).values()) {
            int group = (int) Math.min(GROUPS - 1, GROUPS * (below + bin[0] / 2) / total);
            Blas.axpy(bin.length, 1, bin, 0, byGroup.computeIfAbsent(group, absent -> new double[3]), 0);
            below += bin[0];
        }
        List<double[]> groups = List.copyOf(byGroup.values());
        return new TableBuilder(groups.size())
                .text("rows", i -> rows)
                .number("trials", i -> groups.get(i)[0])
                .number("predicted", i -> groups.get(i)[2] / groups.get(i)[0])
                .number(OBSERVED, i -> groups.get(i)[1] / groups.get(i)[0])
                .build();
    }

    void add(Scored rows) {
        double[] shares = rows.observed(0);
        double[] probabilities = rows.fitted(0);
        for (int i = 0; i < rows.size(); i++) {
            add(probabilities[i], shares[i], rows.priorWeights()[i]);
        }
    }
}
