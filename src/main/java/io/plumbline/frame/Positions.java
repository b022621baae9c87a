package io.plumbline.frame;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
/** Groups positions by a label. */
public final class Positions {
    private Positions() {}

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
