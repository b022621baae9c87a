package io.plumbline.internal.absorb;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.design.AbsorbedLevels;
import io.plumbline.internal.design.ModelFrame;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the absorbed factors of which every level lies within one cluster. */
public final class Nesting implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final long MIXED = 1;

    /** For each level, an even hash of its cluster; 0 before its first row, and {@link #MIXED} after two clusters. */
    private final long[] clusters;

    public Nesting(int levels) {
        clusters = new long[levels];
    }

    /** Takes in rows, with the cluster of each row of their frame. */
    public void add(ModelFrame rows, @Nullable String[] labels) {
        for (int i = 0; i < rows.rows(); i++) {
            String label = requireNonNull(labels[rows.source()[i]]);
            long hash = 1;
            for (int at = 0; at < label.length(); at++) {
                hash = (hash + label.charAt(at)) * 0x9E3779B97F4A7C15L;
            }
            for (int[] codes : rows.effects()) {
                note(codes[i], hash << 1);
            }
        }
    }

    public void merge(Nesting other) {
        IntStream.range(0, clusters.length).forEach(level -> note(level, other.clusters[level]));
    }

    private void note(int level, long cluster) {
        if (cluster != 0) {
            clusters[level] = clusters[level] == 0 || clusters[level] == cluster ? cluster : MIXED;
        }
    }

    public boolean holds(AbsorbedLevels levels, int factor) {
        int start = levels.starts()[factor];
        return Arrays.stream(clusters, start, start + levels.size(factor)).noneMatch(cluster -> cluster == MIXED);
    }
}
