package io.plumbline.internal.output;

import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Chooses the segments that a run merges into its own. Small ones are merged as a binary counter carries, so there are
 * few segments and each sketch is rewritten a few times in its life. A large one stays until half of it is obsolete.
 */
public final class Compaction {
    /** Merging so many units is always cheap enough. */
    private static final int FEW = 16;

    /** Beyond that, a run merges at most one part in so many of the state. */
    private static final int SHARE = 4;

    /**
     * The units of a segment.
     *
     * @param live those that are still wanted, and in no newer segment
     */
    public record Size(int stored, int live) {}

    private Compaction() {}

    /** The positions of the segments to give up, once their live units are in a new one with the fresh units. */
    public static BitSet choose(List<Size> segments, int fresh) {
        BitSet chosen = new BitSet();
        long merged = fresh;
        for (int k = 0; k < segments.size(); k++) {
            if (2 * segments.get(k).live <= segments.get(k).stored) {
                chosen.set(k);
                merged += segments.get(k).live;
            }
        }
        long most =
                fresh + Math.max(FEW, segments.stream().mapToLong(Size::live).sum() / SHARE);
        List<Integer> ascending = IntStream.range(0, segments.size())
                .filter(k -> !chosen.get(k))
                .boxed()
                .sorted(Comparator.comparingInt(k -> segments.get(k).live))
                .toList();
        for (int k : ascending) {
            int live = segments.get(k).live;
            // The slack lets segments of falling sizes merge too.
            if (live < 2 * merged && merged + live <= most) {
                chosen.set(k);
                merged += live;
            }
        }
        return chosen;
    }
}
