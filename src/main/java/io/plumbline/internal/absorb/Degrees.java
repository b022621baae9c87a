package io.plumbline.internal.absorb;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * The degrees of freedom of absorbed factors (Abowd, Creecy and Kramarz, 2002). They are exact for two factors, and for
 * more if these are nested in others. Beyond that they may be too many, which errs towards larger standard errors.
 *
 * @param sets for two factors, into how many sets their rows connect the levels; for one, its levels
 * @param order the factors, the largest first
 */
public record Degrees(int[][] sets, List<Integer> order) implements Serializable {
    public int all() {
        return of(factor -> true);
    }

    /** Those of some of the factors, with the constant. */
    public int of(IntPredicate counted) {
        List<Integer> earlier = new ArrayList<>();
        int sum = 0;
        for (int f : order) {
            if (counted.test(f)) {
                sum += sets[f][f]
                        - earlier.stream().mapToInt(g -> sets[f][g]).max().orElse(0);
                earlier.add(f);
            }
        }
        return Math.max(1, sum);
    }

    /** Whether a factor only merges the levels of a larger one. */
    boolean isNested(int factor) {
        return order.subList(0, order.indexOf(factor)).stream().anyMatch(g -> sets[factor][g] == sets[factor][factor]);
    }

    /** The most sets into which two factors fall apart, where neither is nested in the other. */
    public int disconnected() {
        return order.stream()
                .flatMapToInt(f -> order.stream()
                        .filter(g -> sets[f][g] < Math.min(sets[f][f], sets[g][g]))
                        .mapToInt(g -> sets[f][g]))
                .max()
                .orElse(1);
    }
}
