package io.plumbline.internal.family;

import io.plumbline.internal.common.Names;
import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.InverseErfc;

/** The links whose means lie between 0 and 1. As in R, a mean stays one rounding error inside. */
enum ProbabilityLink implements Link {
    LOGIT,
    PROBIT,
    CLOGLOG,
    CAUCHIT;

    private static final double EDGE = Math.ulp(1.0);
    private static final double ROOT_TWO = Math.sqrt(2);
    private static final double ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

    @Override
    public String label() {
        return Names.spell(this);
    }

    @Override
    public double apply(double mean) {
        if (!(mean > 0 && mean < 1)) {
            return Double.NaN;
        }
        return switch (this) {
            case LOGIT -> Math.log(mean / (1 - mean));
            case PROBIT -> -ROOT_TWO * InverseErfc.value(2 * mean);
            case CLOGLOG -> Math.log(-Math.log1p(-mean));
            case CAUCHIT -> Math.tan(Math.PI * (mean - 0.5));
        };
    }

    @Override
    public double mean(double eta) {
        double mean =
                switch (this) {
                    case LOGIT -> 1 / (1 + Math.exp(-eta));
                    case PROBIT -> Erfc.value(-eta / ROOT_TWO) / 2;
                    case CLOGLOG -> -Math.expm1(-Math.exp(eta));
                    case CAUCHIT -> Math.atan2(1, -eta) / Math.PI;
                };
        return Math.min(1 - EDGE, Math.max(EDGE, mean));
    }

    @Override
    public double slope(double eta, double mean) {
        return Math.max(
                EDGE,
                switch (this) {
                    case LOGIT -> mean * (1 - mean);
                    case PROBIT -> Math.exp(-eta * eta / 2) / ROOT_TWO_PI;
                    case CLOGLOG -> Math.exp(eta - Math.exp(eta));
                    case CAUCHIT -> 1 / (Math.PI * (1 + eta * eta));
                });
    }

    @Override
    public boolean isSaturated(double mean) {
        return mean <= EDGE || mean >= 1 - EDGE;
    }

    @Override
    public boolean isOutOfReach(double y) {
        return y <= 0 || y >= 1;
    }
}
