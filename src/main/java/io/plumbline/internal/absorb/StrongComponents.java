package io.plumbline.internal.absorb;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The sets of a directed graph's nodes that can all reach each other, by Kosaraju's two searches, without recursion. */
final class StrongComponents {
    private StrongComponents() {}

    /** For each node, one node of its set. */
    static int[] of(int nodes, int[] from, int[] to) {
        int[] finished = search(IntStream.range(0, nodes).toArray(), from, to).lastFirst;
        return search(finished, to, from).roots;
    }

    /**
     * What a depth-first search finds.
     *
     * @param roots for each node, that from which it was reached
     * @param lastFirst the nodes, in the reverse of the order in which they were finished
     */
    private record Search(int[] roots, int[] lastFirst) {}

    private static Search search(int[] order, int[] from, int[] to) {
        // Each node's edges are a linked list, which the search uses up.
        int[] head = new int[order.length];
        int[] next = new int[from.length];
        Arrays.fill(head, -1);
        for (int edge = 0; edge < from.length; edge++) {
            next[edge] = head[from[edge]];
            head[from[edge]] = edge;
        }
        int[] roots = new int[order.length];
        Arrays.fill(roots, -1);
        int[] lastFirst = new int[order.length];
        int unfinished = order.length;
        int[] path = new int[order.length];
        for (int root : order) {
            int depth = 0;
            if (roots[root] < 0) {
                roots[root] = root;
                path[depth++] = root;
            }
            while (depth > 0) {
                int node = path[depth - 1];
                int edge = head[node];
                if (edge < 0) {
                    lastFirst[--unfinished] = node;
                    depth--;
                    continue;
                }
                head[node] = next[edge];
                if (roots[to[edge]] < 0) {
                    roots[to[edge]] = root;
                    path[depth++] = to[edge];
                }
            }
        }
        return new Search(roots, lastFirst);
    }
}
