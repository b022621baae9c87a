package io.plumbline.internal.infer;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of a series of vectors, of which a statistic sees each with the {@code lags} before it. Stretches join, so
 * a series can be cut anywhere: each keeps its first vectors until it learns what came before them.
 */
abstract class Windows<W extends Windows<W>> implements Serializable {
    private static final long serialVersionUID = 1L;

    final int lags;
    private final List<double[]> first = new ArrayList<>();
    private double[][] recent;
    private long size;

    Windows(int lags) {
        this.lags = lags;
        recent = new double[lags + 1][];
    }

    /** Sees the window that ends at the newest vector. {@code left} has just left it, if the last call saw that. */
    abstract void take(double @Nullable [] left);

    /** Takes in the statistic of a later stretch. */
    abstract void absorb(W later);

    /** The vector so many steps before the newest. */
    final double[] back(int lag) {
        return recent[(int) ((size - 1 - lag) % recent.length)];
    }

    final void add(double[] vector) {
        int slot = (int) (size++ % recent.length);
        double[] left = recent[slot];
        recent[slot] = vector;
        if (size <= lags) {
            first.add(vector);
        } else {
            take(left);
        }
    }

    final void append(W later) {
        Windows<W> stretch = later;
        stretch.first.forEach(this::add);
        if (stretch.size > lags) {
            absorb(later);
            recent = stretch.recent;
            size = stretch.size;
        }
    }

    /** Adds {@code lags} vectors of zeros: what comes before a whole series, and after it. */
    final void pad(int length) {
        IntStream.range(0, lags).forEach(step -> add(new double[length]));
    }
}
