package io.plumbline.internal.numeric;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.Arrays;

/** Numbers distinct keys from 0, in the order in which they come: a hash table without an object for each key. */
public final class LongIndex implements Serializable {
    private static final long serialVersionUID = 1L;

    private long[] keys = new long[16];
    private int size;

    /** One more than the position of a key; 0 in a free slot. At most half are taken. */
    private transient int[] slots = new int[32];

    public int size() {
        return size;
    }

    public long key(int position) {
        return keys[position];
    }

    /** The key's position, or −1. */
    public int find(long key) {
        return slots[slot(key)] - 1;
    }

    /** The key's position, which is the last if it is new. */
    @CanIgnoreReturnValue
    public int add(long key) {
        int slot = slot(key);
        if (slots[slot] != 0) {
            return slots[slot] - 1;
        }
        keys[size++] = key;
        slots[slot] = size;
        if (size == keys.length) {
            keys = Arrays.copyOf(keys, 2 * size);
            rehash();
        }
        return size - 1;
    }

    private int slot(long key) {
        // The keys are often the bits of whole numbers as doubles, of which the low ones are all 0.
        int mask = slots.length - 1;
        int slot = (int) (((key ^ (key >>> 32)) * 0x9E3779B97F4A7C15L) >>> Long.numberOfLeadingZeros(mask));
        while (slots[slot] != 0 && keys[slots[slot] - 1] != key) {
            slot = (slot + 1) & mask;
        }
        return slot;
    }

    private void rehash() {
        slots = new int[2 * keys.length];
        for (int position = 0; position < size; position++) {
            slots[slot(keys[position])] = position + 1;
        }
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        rehash();
    }
}
