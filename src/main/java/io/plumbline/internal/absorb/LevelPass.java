package io.plumbline.internal.absorb;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Names;
import io.plumbline.internal.design.AbsorbedLevels;
import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.design.KeyReader;
import io.plumbline.internal.design.Levels;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.function.UnseenLevels;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.family.Family;
import io.plumbline.internal.numeric.DistinctCount;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the levels of the absorbed factors in the usable rows.
 *
 * @param most levels of all factors together
 * @param advice what to do about more
 */
public record LevelPass(Recipe recipe, Family family, long most, String advice)
        implements Pass<Evaluated, LevelPass.Found> {

    /** The levels, and which responses each has. */
    public static final class Found implements Serializable {
        private static final long serialVersionUID = 1L;

        private final List<Levels> factors;

        /** For each level, bits for a response at the low end of its range, inside it, and at its high end. */
        private final byte[][] sides;

        private final DistinctCount pairs = new DistinctCount();

        private Found(List<KeyReader> readers) {
            factors = readers.stream()
                    .map(reader -> new Levels(reader.name(), reader.kind()))
                    .toList();
            sides = new byte[factors.size()][16];
        }

        private void note(int factor, int level, int bits) {
            if (level == sides[factor].length) {
                sides[factor] = Arrays.copyOf(sides[factor], 2 * level);
            }
            sides[factor][level] |= (byte) bits;
        }

        public int size() {
            return factors.stream().mapToInt(Levels::size).sum();
        }

        /** About how many pairs of levels share a row. */
        public double pairs() {
            return pairs.estimate();
        }

        /** Whether any response is at an end of its range. */
        public boolean reachesAnEnd() {
            return Arrays.stream(sides)
                    .anyMatch(own -> IntStream.range(0, own.length).anyMatch(level -> (own[level] & 0b101) != 0));
        }

        /** Those with a finite effect, which a level lacks if its responses are all at the same end of their range. */
        public AbsorbedLevels estimable() {
            return AbsorbedLevels.of(IntStream.range(0, factors.size())
                    .mapToObj(f -> factors.get(f).sorted(level -> sides[f][level] != 0b001 && sides[f][level] != 0b100))
                    .toList());
        }
    }

    @Override
    public Task<Evaluated, Found> start(Partition partition) {
        List<KeyReader> readers = KeyReader.of(recipe, recipe.binder(UnseenLevels.IN_TRAINING));
        Found found = new Found(readers);
        return Task.of(found, block -> {
            int[] source = block.rows().source();
            double[] y = block.rows().observed()[0];
            List<KeyReader.Keys> all =
                    readers.stream().map(reader -> reader.read(block.frame())).toList();
            for (int f = 0; f < readers.size(); f++) {
                KeyReader.Keys keys = all.get(f);
                for (int g = 0; g < f; g++) {
                    KeyReader.Keys others = all.get(g);
                    for (int row : source) {
                        found.pairs.add(DistinctCount.scramble(keys.hash(row) + (long) f * readers.size() + g)
                                + others.hash(row));
                    }
                }
                Levels levels = found.factors.get(f);
                for (int i = 0; i < source.length; i++) {
                    found.note(f, levels.add(keys, source[i]), 1 << (side(family, y[i]) + 1));
                }
            }
            check(found);
        });
    }

    @Override
    public Found merge(Found first, Found second) {
        for (int f = 0; f < first.factors.size(); f++) {
            for (int level = 0; level < second.factors.get(f).size(); level++) {
                first.note(f, first.factors.get(f).add(second.factors.get(f), level), second.sides[f][level]);
            }
        }
        first.pairs.merge(second.pairs);
        check(first);
        return first;
    }

    /** A response that the family does not allow must stay, to be refused. */
    static int side(Family family, double y) {
        int side = family.side(y);
        return side == 0 || family.objection(y) == null ? side : 0;
    }

    private void check(Found found) {
        if (found.size() > most) {
            throw new InvalidInputException(
                    "The absorbed factors %s have more than %,d levels, which is the limit %s.",
                    Names.list(found.factors.stream().map(Levels::name).toList()), most, advice);
        }
    }

    @Override
    public long stateBytes() {
        return 8L << 20;
    }
}
