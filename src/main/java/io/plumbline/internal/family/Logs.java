package io.plumbline.internal.family;

import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogGamma;

/** Logarithms that keep their digits where a response is near its mean. */
final class Logs {
    private static final double[] FACTORIALS =
            IntStream.range(0, 1024).mapToDouble(n -> LogGamma.value(n + 1.0)).toArray();

    private Logs() {}

    /** log(1 + x), by Goldberg's (1991) correction of the plain logarithm, which is faster than {@link Math#log1p}. */
    static double onePlus(double x) {
        double sum = 1 + x;
        return sum == 1 ? x : Math.log(sum) * (x / (sum - 1));
    }

    /** log(a / b). */
    static double ratio(double a, double b) {
        return a > b / 2 ? onePlus((a - b) / b) : Math.log(a / b);
    }

    /** y log(y / μ) − (y − μ): half the Poisson deviance. */
    static double divergence(double y, double mean) {
        return y == 0 ? mean : y * ratio(y, mean) - (y - mean);
    }

    /** log Γ(n + 1). */
    static double factorial(double n) {
        int whole = (int) n;
        return whole == n && whole < FACTORIALS.length ? FACTORIALS[whole] : LogGamma.value(n + 1);
    }
}
