package io.plumbline.internal.design;

import io.plumbline.internal.design.function.UnseenLevels;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The levels of all absorbed factors, under one run of codes. The factor with the most levels has the first codes.
 *
 * @param factors in the formula's order
 * @param starts each one's first code
 * @param cuts which rows of these levels do not train
 */
public record AbsorbedLevels(List<Levels> factors, int[] starts, List<Cut> cuts) implements Serializable {
    /** A set for each code. A row whose levels of two factors are in different sets is separated. */
    public record Cut(int factor, int other, int[] sets) implements Serializable {}

    public AbsorbedLevels with(List<Cut> found) {
        return new AbsorbedLevels(factors, starts, found);
    }

    public static AbsorbedLevels of(List<Levels> factors) {
        int[] starts = new int[factors.size()];
        int next = 0;
        for (int f : bySize(factors)) {
            starts[f] = next;
            next += factors.get(f).size();
        }
        return new AbsorbedLevels(factors, starts, List.of());
    }

    private static List<Integer> bySize(List<Levels> factors) {
        return IntStream.range(0, factors.size())
                .boxed()
                .sorted(Comparator.comparingInt(f -> -factors.get(f).size()))
                .toList();
    }

    /** The factors in the order of their codes. */
    public List<Integer> bySize() {
        return bySize(factors);
    }

    public int size() {
        return factors.stream().mapToInt(Levels::size).sum();
    }

    public int size(int factor) {
        return factors.get(factor).size();
    }

    public int largest() {
        return bySize().get(0);
    }

    /** For each factor, the code of each wanted row. A row with another level is no longer wanted, nor in training one that is cut. */
    int[][] encode(
            List<KeyReader> readers, List<KeyReader.Keys> keys, boolean[] wanted, @Nullable UnseenLevels unseen) {
        int[][] codes = new int[factors.size()][];
        for (int f = 0; f < codes.length; f++) {
            Levels levels = factors.get(f);
            KeyReader.Keys own = keys.get(f);
            int[] found = levels.find(own, wanted.length);
            codes[f] = found;
            for (int i = 0; i < wanted.length; i++) {
                boolean unknown = found[i] < 0;
                found[i] += starts[f];
                if (unknown && wanted[i]) {
                    wanted[i] = false;
                    if (unseen != null) {
                        unseen.found(
                                levels.name(), String.valueOf(readers.get(f).label(own, i)), Effects.KNOWN);
                    }
                }
            }
        }
        for (Cut cut : unseen == null ? cuts : List.<Cut>of()) {
            for (int i = 0; i < wanted.length; i++) {
                wanted[i] = wanted[i] && cut.sets[codes[cut.factor][i]] == cut.sets[codes[cut.other][i]];
            }
        }
        return codes;
    }
}
