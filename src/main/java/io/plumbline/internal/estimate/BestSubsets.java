package io.plumbline.internal.estimate;

import io.plumbline.internal.estimate.Subsets.Model;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The subset of each size with the least RSS, exactly, by branch and bound (after Furnival and Wilson, 1974).
 *
 * <p>A node is a model, some of whose terms are still free to be dropped. They are ordered by what dropping each would
 * cost, and each child drops one and fixes those that cost more. Dropping d free terms costs at least as much as the
 * d-th cheapest does alone, which bounds every size below a node.
 */
final class BestSubsets {
    static final int MAX_TERMS = 45;

    private final Subsets subsets;
    private final long[] margins;
    private final long[] best;
    private final double[] bestRss;

    private BestSubsets(Subsets subsets) {
        this.subsets = subsets;
        margins = IntStream.range(0, subsets.count())
                .mapToLong(term -> subsets.margins(term).stream()
                        .mapToLong(margin -> 1L << margin)
                        .sum())
                .toArray();
        best = new long[subsets.count() + 1];
        bestRss = new double[subsets.count() + 1];
        Arrays.fill(bestRss, Double.POSITIVE_INFINITY);
    }

    /** One model for each size, from 0. */
    static List<Model> of(Subsets subsets) {
        BestSubsets search = new BestSubsets(subsets);
        Model full = subsets.full();
        long all = (1L << subsets.count()) - 1;
        search.offer(all, full.rss());
        search.branch(
                all,
                full.rss(),
                subsets.forDropping(full.terms()),
                full.terms().stream().toArray());
        return Arrays.stream(search.best)
                .mapToObj(terms -> subsets.model(BitSet.valueOf(new long[] {terms})))
                .toList();
    }

    private void branch(long terms, double rss, Subsets.Droppable model, int[] unordered) {
        int[] free = unordered.clone();
        double[] cost = new double[free.length];
        for (int i = 0; i < free.length; i++) {
            insertByCost(free, cost, i, model.change(free[i]).sumOfSquares());
        }
        int size = Long.bitCount(terms);
        // The cheapest first: it leads to good models, whose RSS then cuts the larger branches short.
        for (int i = 0; i < free.length; i++) {
            long child = terms & ~(1L << free[i]);
            offer(child, rss + cost[i]);
            int[] stillFree = Arrays.copyOf(free, i);
            if (mayImprove(size - 1, i, rss + cost[i]) && isRepairable(child, stillFree)) {
                explore(child, rss + cost[i], model.without(free[i], stillFree), stillFree);
            }
        }
    }

    private void explore(long terms, double rss, Subsets.Droppable model, int[] free) {
        double[] cost = Arrays.stream(free)
                .mapToDouble(term -> model.change(term).sumOfSquares())
                .sorted()
                .toArray();
        int size = Long.bitCount(terms);
        for (int dropped = 1; dropped <= free.length; dropped++) {
            if (rss + cost[dropped - 1] < bestRss[size - dropped]) {
                branch(terms, rss, model, free);
                return;
            }
        }
    }

    /** Keeps the first i + 1 terms in ascending order of cost. */
    private static void insertByCost(int[] terms, double[] costs, int i, double cost) {
        int term = terms[i];
        int position = i;
        for (; position > 0 && costs[position - 1] > cost; position--) {
            terms[position] = terms[position - 1];
            costs[position] = costs[position - 1];
        }
        terms[position] = term;
        costs[position] = cost;
    }

    private boolean mayImprove(int size, int free, double bound) {
        for (int smaller = size - free; smaller < size; smaller++) {
            if (bound < bestRss[smaller]) {
                return true;
            }
        }
        return false;
    }

    private void offer(long terms, double rss) {
        int size = Long.bitCount(terms);
        if (rss < bestRss[size] && lacking(terms) == 0) {
            bestRss[size] = rss;
            best[size] = terms;
        }
    }

    /** Whether every interaction that has lost a margin can itself still be dropped. */
    private boolean isRepairable(long terms, int[] free) {
        long lacking = lacking(terms);
        for (int term : free) {
            lacking &= ~(1L << term);
        }
        return lacking == 0;
    }

    /** The interactions that are in without one of their margins. */
    private long lacking(long terms) {
        long lacking = 0;
        for (int term = 0; term < subsets.count(); term++) {
            lacking |= (margins[term] & ~terms) == 0 ? 0 : terms & (1L << term);
        }
        return lacking;
    }
}
