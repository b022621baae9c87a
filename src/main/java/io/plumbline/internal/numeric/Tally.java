package io.plumbline.internal.numeric;

import java.io.Serializable;
import java.util.List;

/** A statistic that is gathered block by block in each partition, and merged. */
public interface Tally extends Serializable {
    /** An empty tally of the same statistic. */
    Tally fresh();

    /** Takes in the first n values, all finite, each counted as often as its positive weight says. */
    void add(double[] values, double[] weights, int n);

    /** Takes in a tally that came from {@link #fresh()}. */
    void merge(Tally other);

    static void mergeAll(List<? extends Tally> targets, List<? extends Tally> sources) {
        for (int i = 0; i < targets.size(); i++) {
            targets.get(i).merge(sources.get(i));
        }
    }
}
