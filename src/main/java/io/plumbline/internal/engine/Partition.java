package io.plumbline.internal.engine;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/** What a task knows of the rows that it works on, and where it adds up what must be summed across all tasks. */
public final class Partition {
    private static final int BUFFERED_VALUES = 2_000_000;

    private final int index;
    private final String prefix;
    private final Buffer buffer;

    private static final class Buffer {
        Map<String, double[]> sums = new LinkedHashMap<>();
        long values;
    }

    public Partition(int index) {
        this(index, "", new Buffer());
    }

    private Partition(int index, String prefix, Buffer buffer) {
        this.index = index;
        this.prefix = prefix;
        this.buffer = buffer;
    }

    public int index() {
        return index;
    }

    /** The numbers to add to for a key, until the end of this block. There may be as many keys as rows. */
    public double[] sum(String key, int length) {
        return buffer.sums.computeIfAbsent(prefix + key, absent -> {
            buffer.values += length + 16L;
            return new double[length];
        });
    }

    /** Whether the sums so far should be taken out before the next block. */
    public boolean isFull() {
        return buffer.values >= BUFFERED_VALUES;
    }

    /** Takes out the sums so far. */
    public Iterator<Total> drain() {
        Map<String, double[]> sums = buffer.sums;
        buffer.sums = new LinkedHashMap<>();
        buffer.values = 0;
        return sums.entrySet().stream()
                .map(sum -> new Total(sum.getKey(), sum.getValue()))
                .iterator();
    }

    /** The same partition, with a letter before each key. */
    Partition under(char letter) {
        return new Partition(index, prefix + letter, buffer);
    }
}
