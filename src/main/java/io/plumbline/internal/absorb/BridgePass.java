package io.plumbline.internal.absorb;

import io.plumbline.internal.design.AbsorbedLevels;
import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.family.Family;
import io.plumbline.internal.numeric.LongIndex;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the rows that two absorbed factors separate together, such as a zero count that alone joins two sets of firms.
 * Take a step that adds u to one factor's effects and subtracts v from the other's. It spoils no row if u ≤ v on rows at
 * the low end of the family's range, u ≥ v at the high end, and both on the rest. With each ≤ as an edge, the rows
 * between two strong components are those that such a step fits ever better.
 *
 * @param most edges that a task may hold. Two factors with more than their share are not searched
 */
public record BridgePass(int factors, Family family, long most) implements Pass<Evaluated, BridgePass.Edges> {
    /** For each two factors, edges as two codes in one number. */
    public record Edges(List<LongIndex> byPair) implements Serializable {}

    @Override
    public Task<Evaluated, Edges> start(Partition partition) {
        Edges edges = new Edges(Stream.generate(LongIndex::new).limit(pairs()).toList());
        return Task.of(edges, block -> {
            int[][] codes = block.rows().effects();
            double[] y = block.rows().observed()[0];
            for (int f = 0; f < factors; f++) {
                for (int g = 0; g < f; g++) {
                    LongIndex own = edges.byPair.get(pair(f, g));
                    for (int i = 0; i < block.rows().rows() && hasRoom(own); i++) {
                        int side = LevelPass.side(family, y[i]);
                        if (side <= 0) {
                            own.add((long) codes[f][i] << 32 | codes[g][i]);
                        }
                        if (side >= 0) {
                            own.add((long) codes[g][i] << 32 | codes[f][i]);
                        }
                    }
                }
            }
        });
    }

    @Override
    public Edges merge(Edges first, Edges second) {
        for (int pair = 0; pair < pairs(); pair++) {
            LongIndex own = first.byPair.get(pair);
            LongIndex more = second.byPair.get(pair);
            for (int position = 0; position < more.size() && hasRoom(own); position++) {
                own.add(more.key(position));
            }
        }
        return first;
    }

    @Override
    public long stateBytes() {
        return Long.BYTES * most;
    }

    /** One for each two factors that separate any rows. */
    public List<AbsorbedLevels.Cut> cuts(Edges edges, int levels) {
        List<AbsorbedLevels.Cut> cuts = new ArrayList<>();
        for (int f = 0; f < factors; f++) {
            for (int g = 0; g < f; g++) {
                LongIndex own = edges.byPair.get(pair(f, g));
                if (!hasRoom(own)) {
                    continue;
                }
                int[] from = IntStream.range(0, own.size())
                        .map(at -> (int) (own.key(at) >>> 32))
                        .toArray();
                int[] to = IntStream.range(0, own.size())
                        .map(at -> (int) own.key(at))
                        .toArray();
                int[] sets = StrongComponents.of(levels, from, to);
                if (IntStream.range(0, from.length).anyMatch(at -> sets[from[at]] != sets[to[at]])) {
                    cuts.add(new AbsorbedLevels.Cut(f, g, sets));
                }
            }
        }
        return cuts;
    }

    private boolean hasRoom(LongIndex edges) {
        return edges.size() < most / pairs();
    }

    private int pairs() {
        return pair(factors, 0);
    }

    private static int pair(int f, int g) {
        return f * (f - 1) / 2 + g;
    }
}
