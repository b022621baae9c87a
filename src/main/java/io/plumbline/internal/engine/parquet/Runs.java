package io.plumbline.internal.engine.parquet;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Parquet's hybrid of repeated and bit-packed runs, which holds definition levels, dictionary ids and booleans. */
final class Runs {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private final byte[] bytes;
    private final int end;
    private final int width;

    /** Where the next run starts. */
    private long next;

    private long left;
    private boolean packed;
    private int repeated;

    /** Where the next packed value starts. */
    private long bit;

    /** The rest of a buffer, whose values have so many bits. */
    Runs(ByteBuffer in, int width) {
        Damage.unless(width >= 0 && width <= Integer.SIZE, "a page has values of an impossible width");
        this.width = width;
        bytes = in.array();
        next = in.arrayOffset() + (long) in.position();
        end = in.arrayOffset() + in.limit();
        // Values of no bits are all zero, and some writers store nothing of them.
        left = width == 0 ? Long.MAX_VALUE : 0;
    }

    /** The rest of a buffer as one run of single bits, with no header. */
    static Runs ofBits(ByteBuffer in) {
        Runs runs = new Runs(in, 1);
        runs.startPacked(in.remaining());
        return runs;
    }

    /** Passes over the next values if they are all this one, and in one run. */
    boolean skips(int value, int count) {
        if (left == 0) {
            startRun();
        }
        boolean same = !packed && repeated == value && left >= count;
        left -= same ? count : 0;
        return same;
    }

    void read(int[] target, int from, int count) {
        for (int at = from, to = from + count; at < to; ) {
            if (left == 0) {
                startRun();
            }
            int n = (int) Math.min(left, to - at);
            if (packed) {
                unpack(target, at, n);
            } else {
                Arrays.fill(target, at, at + n, repeated);
            }
            at += n;
            left -= n;
        }
    }

    private void startRun() {
        long header = 0;
        for (int shift = 0, part = 0x80; part >= 0x80; shift += 7) {
            Damage.unless(shift < 35, "a run of values has an impossible length");
            part = nextByte();
            header |= (part & 0x7FL) << shift;
        }
        if ((header & 1) == 1) {
            startPacked(header >>> 1);
            return;
        }
        long value = 0;
        for (int shift = 0; shift < width; shift += Byte.SIZE) {
            value |= (long) nextByte() << shift;
        }
        Damage.unless(value >>> width == 0, "a run has a value that is too wide");
        packed = false;
        repeated = (int) value;
        left = header >>> 1;
    }

    private void startPacked(long groupsOfEight) {
        packed = true;
        left = 8 * groupsOfEight;
        bit = Byte.SIZE * next;
        next += groupsOfEight * width;
    }

    private int nextByte() {
        Damage.unless(next < end, "a page ends too soon");
        return bytes[(int) next++] & 0xFF;
    }

    /** Only the bits that are wanted must be there: a writer may cut the padding of its last run. */
    private void unpack(int[] target, int from, int count) {
        long stop = bit + (long) count * width;
        Damage.unless(stop <= (long) Byte.SIZE * end, "a page ends too soon");
        long mask = (1L << width) - 1;
        long at = bit;
        for (int i = from; i < from + count; i++, at += width) {
            target[i] = (int) ((word((int) (at >>> 3)) >>> (at & 7)) & mask);
        }
        bit = stop;
    }

    private long word(int at) {
        return at <= bytes.length - Long.BYTES
                ? (long) WORDS.get(bytes, at)
                : (long) WORDS.get(Arrays.copyOfRange(bytes, at, at + Long.BYTES), 0);
    }
}
