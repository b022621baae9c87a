package io.plumbline.internal.infer;

import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.FDistribution;
import org.apache.commons.statistics.distribution.TDistribution;

/** Tail probabilities, from the tail itself, and quantiles. NaN wherever they are undefined. */
public final class Tails {
    private Tails() {}

    /** P(|T| > |t|). */
    public static double twoSidedT(double t, double df) {
        return df > 0 && !Double.isNaN(t) ? 2 * TDistribution.of(df).survivalProbability(Math.abs(t)) : Double.NaN;
    }

    public static double upperF(double f, double df1, double df2) {
        return df1 > 0 && df2 > 0 && !Double.isNaN(f)
                ? FDistribution.of(df1, df2).survivalProbability(f)
                : Double.NaN;
    }

    public static double upperChiSquared(double x, double df) {
        return df > 0 && !Double.isNaN(x) ? ChiSquaredDistribution.of(df).survivalProbability(x) : Double.NaN;
    }

    /** The half width, in standard errors, of a confidence interval. */
    public static double criticalT(double level, double df) {
        return df > 0 ? TDistribution.of(df).inverseSurvivalProbability((1 - level) / 2) : Double.NaN;
    }

    public static double criticalF(double level, double df1, double df2) {
        return df1 > 0 && df2 > 0 ? FDistribution.of(df1, df2).inverseSurvivalProbability(1 - level) : Double.NaN;
    }
}
