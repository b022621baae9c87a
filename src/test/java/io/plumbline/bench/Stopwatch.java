package io.plumbline.bench;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Runs contestants in turn, and takes the median of each one's times. */
final class Stopwatch {
    static final boolean RIVALS = Boolean.parseBoolean(System.getProperty("rivals", "true"));
    private static final int ROUNDS = 3;

    private Stopwatch() {}

    static double once(Runnable contestant) {
        long start = System.nanoTime();
        contestant.run();
        return (double) (System.nanoTime() - start) / 1e9;
    }

    /** The contestants must be warm already. */
    static double[] medians(Runnable... contestants) {
        double[][] seconds = new double[contestants.length][ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            for (int k = 0; k < contestants.length; k++) {
                seconds[k][round] = once(contestants[k]);
            }
        }
        return Arrays.stream(seconds)
                .mapToDouble(times -> Arrays.stream(times).sorted().toArray()[ROUNDS / 2])
                .toArray();
    }

    static void warm(Runnable... contestants) {
        Stream.of(contestants).forEach(contestant -> IntStream.range(0, 2).forEach(round -> contestant.run()));
    }

    static void agree(String what, double ours, double theirs, double tolerance) {
        if (!(Math.abs(ours - theirs) <= tolerance * Math.abs(theirs))) {
            throw new AssertionError(what + " differs: " + ours + " and " + theirs);
        }
    }
}
