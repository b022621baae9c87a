package io.plumbline.internal.design;

import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A seeded pseudo-random number for each row that depends on its values alone. */
final class RowHash {
    private static final long GOLDEN = 0x9E3779B97F4A7C15L;

    private RowHash() {}

    /** Uniform on [0, 1). */
    public static double[] uniform(Frame frame, List<Field> key, long seed) {
        return Arrays.stream(of(frame, key, seed))
                .mapToDouble(hash -> (hash >>> 11) * 0x1p-53)
                .toArray();
    }

    public static long[] of(Frame frame, List<Field> key, long seed) {
        long[] hashes = new long[frame.rows()];
        Arrays.fill(hashes, mix(seed + GOLDEN));
        for (Field field : key) {
            if (field.kind() == Kind.TEXT) {
                @Nullable String[] texts = frame.texts(field.name());
                for (int i = 0; i < hashes.length; i++) {
                    hashes[i] = absorb(hashes[i], Objects.hashCode(texts[i]));
                }
                continue;
            }
            for (double[] values : frame.vectors(field.name())) {
                for (int i = 0; i < hashes.length; i++) {
                    hashes[i] = absorb(hashes[i], Double.doubleToLongBits(values[i] + 0.0));
                }
            }
        }
        Arrays.setAll(hashes, i -> mix(hashes[i]));
        return hashes;
    }

    private static long absorb(long hash, long value) {
        return Long.rotateLeft((hash ^ value) * GOLDEN, 29);
    }

    /** The finalizer of SplitMix64 (Steele, Lea and Flood, 2014). */
    private static long mix(long value) {
        long z = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
        z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
        return z ^ (z >>> 31);
    }
}
