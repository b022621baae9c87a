package io.plumbline.internal.infer;

import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.FDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TDistribution;

/** Tail probabilities, from the tail itself, and quantiles. NaN wherever they are undefined. With infinite degrees of freedom, t is z. */
public final class Tails {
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
                ? FDistribution.of(df1, df2).survivalProbability(f)
                : Double.NaN;
    }

    public static double upperChiSquared(double x, double df) {
        return df > 0 && !Double.isNaN(x) ? ChiSquaredDistribution.of(df).survivalProbability(x) : Double.NaN;
    }

    /** The half width, in standard errors, of a confidence interval. */
    public static double criticalT(double level, double df) {
        return df > 0 ? student(df).inverseSurvivalProbability((1 - level) / 2) : Double.NaN;
    }

    public static double criticalF(double level, double df1, double df2) {
        if (Double.isInfinite(df2) && df1 > 0) {
            return ChiSquaredDistribution.of(df1).inverseSurvivalProbability(1 - level) / df1;
        }
        return df1 > 0 && df2 > 0 ? FDistribution.of(df1, df2).inverseSurvivalProbability(1 - level) : Double.NaN;
    }

    private static ContinuousDistribution student(double df) {
        return Double.isInfinite(df) ? NormalDistribution.of(0, 1) : TDistribution.of(df);
    }
}
