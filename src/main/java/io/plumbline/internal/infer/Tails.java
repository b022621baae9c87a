package io.plumbline.internal.infer;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.FDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TDistribution;

/** Tail probabilities, from the tail itself, and quantiles. NaN wherever they are undefined. With infinite degrees of freedom, t is z. */
public final class Tails {
    private static final int MOST_KEPT = 4096;

    // Many groups ask for the same few. A quantile takes a search, and a distribution costs as much as a probability.
    private static final Map<Parameters, Double> CRITICAL_T = new ConcurrentHashMap<>();
    private static final Map<Parameters, FDistribution> F = new ConcurrentHashMap<>();
    private static final Map<Double, TDistribution> T = new ConcurrentHashMap<>();

    private record Parameters(double first, double second) {}

    private Tails() {}

    /** P(|T| > |t|). */
    public static double twoSidedT(double t, double df) {
        return df > 0 && !Double.isNaN(t) ? 2 * student(df).survivalProbability(Math.abs(t)) : Double.NaN;
    }

    public static double upperF(double f, double df1, double df2) {
        if (Double.isInfinite(df2)) {
            return upperChiSquared(f * df1, df1);
        }
        return df1 > 0 && df2 > 0 && !Double.isNaN(f)
                ? remembered(F, new Parameters(df1, df2), key -> FDistribution.of(key.first, key.second))
                        .survivalProbability(f)
                : Double.NaN;
    }

    public static double upperChiSquared(double x, double df) {
        return df > 0 && !Double.isNaN(x) ? ChiSquaredDistribution.of(df).survivalProbability(x) : Double.NaN;
    }

    /** The half width, in standard errors, of a confidence interval. */
    public static double criticalT(double level, double df) {
        return df > 0
                ? remembered(
                        CRITICAL_T,
                        new Parameters(level, df),
                        key -> student(key.second).inverseSurvivalProbability((1 - key.first) / 2))
                : Double.NaN;
    }

    public static double criticalF(double level, double df1, double df2) {
        if (Double.isInfinite(df2) && df1 > 0) {
            return ChiSquaredDistribution.of(df1).inverseSurvivalProbability(1 - level) / df1;
        }
        return df1 > 0 && df2 > 0 ? FDistribution.of(df1, df2).inverseSurvivalProbability(1 - level) : Double.NaN;
    }

    private static ContinuousDistribution student(double df) {
        return Double.isInfinite(df) ? NormalDistribution.of(0, 1) : remembered(T, df, TDistribution::of);
    }

    private static <K, V> V remembered(Map<K, V> known, K key, Function<K, V> find) {
        V value = known.get(key);
        if (value == null) {
            if (known.size() > MOST_KEPT) {
                known.clear();
            }
            value = find.apply(key);
            known.put(key, value);
        }
        return value;
    }
}
