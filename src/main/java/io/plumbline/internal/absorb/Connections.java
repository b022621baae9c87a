package io.plumbline.internal.absorb;

import io.plumbline.internal.design.AbsorbedLevels;
import io.plumbline.internal.design.ModelFrame;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which levels are joined by rows, for each two factors: all that their degrees of freedom depend on. */
final class Connections implements Serializable {
    private static final long serialVersionUID = 1L;

    /** For factors f &gt; g, a forest over all codes, each tree of which is a connected set. */
    private final int[][][] parents;

    Connections(int factors, int levels) {
        parents = new int[factors][][];
        Arrays.setAll(
                parents,
                f -> Stream.generate(() -> IntStream.range(0, levels).toArray())
                        .limit(f)
                        .toArray(int[][]::new));
    }

    void add(ModelFrame rows) {
        int[][] codes = rows.effects();
        for (int f = 0; f < parents.length; f++) {
            for (int g = 0; g < f; g++) {
                for (int i = 0; i < rows.rows(); i++) {
                    join(parents[f][g], codes[f][i], codes[g][i]);
                }
            }
        }
    }

    void merge(Connections other) {
        for (int f = 0; f < parents.length; f++) {
            for (int g = 0; g < f; g++) {
                for (int level = 0; level < parents[f][g].length; level++) {
                    join(parents[f][g], level, other.parents[f][g][level]);
                }
            }
        }
    }

    /** The later code becomes the root, so that a level of a large factor is one step from it. */
    private static void join(int[] parents, int a, int b) {
        int one = root(parents, a);
        int other = root(parents, b);
        parents[Math.min(one, other)] = Math.max(one, other);
    }

    private static int root(int[] parents, int level) {
        int at = level;
        while (parents[at] != at) {
            parents[at] = parents[parents[at]];
            at = parents[at];
        }
        return at;
    }

    /** A set is named by its root, which is a level of the rest, since those have the later codes. */
    Redundancy redundancy(AbsorbedLevels levels, Degrees degrees) {
        int largest = levels.largest();
        int first = levels.size(largest);
        int[] sets = new int[levels.size() - first];
        for (int f : degrees.order().subList(1, parents.length)) {
            int[] forest = parents[Math.max(f, largest)][Math.min(f, largest)];
            boolean nested = degrees.isNested(f);
            for (int level = levels.starts()[f]; level < levels.starts()[f] + levels.size(f); level++) {
                sets[level - first] = nested ? Redundancy.NESTED : root(forest, level) - first;
            }
        }
        return new Redundancy(sets);
    }

    Degrees degrees(AbsorbedLevels levels) {
        int[][] sets = new int[parents.length][parents.length];
        for (int f = 0; f < parents.length; f++) {
            sets[f][f] = levels.size(f);
            for (int g = 0; g < f; g++) {
                int[] forest = parents[f][g];
                // The levels of the other factors are each alone in this forest.
                long roots = IntStream.range(0, forest.length)
                        .filter(level -> forest[level] == level)
                        .count();
                sets[f][g] = (int) roots - (levels.size() - levels.size(f) - levels.size(g));
                sets[g][f] = sets[f][g];
            }
        }
        return new Degrees(sets, levels.bySize());
    }
}
