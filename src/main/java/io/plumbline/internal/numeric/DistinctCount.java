package io.plumbline.internal.numeric;

import java.io.Serializable;

/** Estimates how many distinct keys there are, to within a few percent: HyperLogLog (Flajolet and others, 2007). */
public final class DistinctCount implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final int BITS = 10;

    private final byte[] ranks = new byte[1 << BITS];

    /** Spreads a key's bits evenly, by the finalizer of SplitMix64. */
    public static long scramble(long key) {
        long bits = (key ^ (key >>> 30)) * 0xBF58476D1CE4E5B9L;
        bits = (bits ^ (bits >>> 27)) * 0x94D049BB133111EBL;
        return bits ^ (bits >>> 31);
    }

    public void add(long key) {
        long hash = scramble(key);
        int bucket = (int) hash & (ranks.length - 1);
        ranks[bucket] = (byte) Math.max(ranks[bucket], Long.numberOfLeadingZeros(hash) + 1);
    }

    public void merge(DistinctCount other) {
        for (int bucket = 0; bucket < ranks.length; bucket++) {
            ranks[bucket] = (byte) Math.max(ranks[bucket], other.ranks[bucket]);
        }
    }

    /** For tens of thousands of keys or more. For a few, it is about 700 too high. */
    public double estimate() {
        double sum = 0;
        for (byte rank : ranks) {
            sum += Math.scalb(1.0, -rank);
        }
        return 0.72 * ranks.length * ranks.length / sum;
    }
}
