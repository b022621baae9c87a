package io.plumbline.internal.absorb;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StrongComponentsTest {
    @Test
    void twoNodesShareASetJustIfEachReachesTheOther() {
        SplittableRandom random = new SplittableRandom(15);
        for (int trial = 0; trial < 300; trial++) {
            int nodes = random.nextInt(1, 12);
            int[] from = random.ints(random.nextInt(2 * nodes), 0, nodes).toArray();
            int[] to = random.ints(from.length, 0, nodes).toArray();
            int[] reached = IntStream.range(0, nodes).map(node -> 1 << node).toArray();
            for (int step = 0; step < nodes; step++) {
                IntStream.range(0, from.length).forEach(edge -> reached[from[edge]] |= reached[to[edge]]);
            }
            int[] sets = StrongComponents.of(nodes, from, to);

            for (int a = 0; a < nodes; a++) {
                for (int b = 0; b < a; b++) {
                    assertThat(sets[a] == sets[b]).isEqualTo(reached[a] == reached[b]);
                }
            }
        }
    }
}
