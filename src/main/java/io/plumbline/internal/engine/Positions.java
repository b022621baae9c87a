package io.plumbline.internal.engine;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Groups positions by a label. */
public final class Positions {
    private Positions() {}

    /** The positions below n that pass a test. A loop, because this runs for every frame. */
    public static int[] where(int n, IntPredicate test) {
        int[] positions = new int[n];
        int count = 0;
        for (int i = 0; i < n; i++) {
            positions[count] = i;
            count += test.test(i) ? 1 : 0;
        }
        return count == n ? positions : Arrays.copyOf(positions, count);
    }

    /** The positions below n that have each label, ascending. Labels come in order of first appearance. */
    public static Map<String, int[]> by(int n, IntFunction<String> label) {
        Map<String, IntStream.Builder> builders = new LinkedHashMap<>();
        String last = null;
        IntStream.Builder builder = IntStream.builder();
        for (int i = 0; i < n; i++) {
            String next = label.apply(i);
            if (!next.equals(last)) {
                builder = builders.computeIfAbsent(next, key -> IntStream.builder());
                last = next;
            }
            builder.add(i);
        }
        Map<String, int[]> positions = new LinkedHashMap<>();
        builders.forEach((key, built) -> positions.put(key, built.build().toArray()));
        return positions;
    }
}
