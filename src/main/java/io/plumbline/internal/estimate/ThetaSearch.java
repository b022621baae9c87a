package io.plumbline.internal.estimate;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.family.Distribution;
import io.plumbline.internal.family.Link;
import io.plumbline.internal.family.NegativeBinomial;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** The negative binomial's θ by maximum likelihood, in turn with the coefficients, as {@code MASS::glm.nb} finds it. */
final class ThetaSearch {
    /** A step in log θ below this is the last. */
    private static final double TOLERANCE = 1e-9;

    /** A fit at its θ, which is infinite if the counts vary no more than Poisson's. */
    record Found(Irls.Maximum maximum, double standardError) {}

    private ThetaSearch() {}

    static Found of(Problem problem, Irls irls, Distribution distribution, int limit) {
        Irls.Maximum fit = irls.fit(distribution.with(new NegativeBinomial(Double.POSITIVE_INFINITY, true)));
        Slopes poisson = slopes(problem, fit, 1);
        if (poisson.excess <= 0) {
            return new Found(fit, Double.NaN);
        }
        double theta = poisson.squares / poisson.excess;
        double tolerance = 1e-2;
        for (int round = 0; round < limit; round++) {
            fit = irls.refit(distribution.with(new NegativeBinomial(theta, true)), fit, tolerance);
            Slopes at = slopes(problem, fit, theta);
            // Newton's step in log θ. The coefficients hardly depend on θ, so one step a round is enough.
            double curvature = theta * at.information - at.score;
            double step = curvature > Math.abs(at.score) ? at.score / curvature : Math.signum(at.score);
            // A very large θ is known to few digits, and so is its score.
            boolean settled =
                    Math.abs(step) <= TOLERANCE || Math.abs(step * theta) * Math.sqrt(at.information) <= TOLERANCE;
            if (settled && tolerance == Irls.TOLERANCE) {
                return new Found(fit, 1 / Math.sqrt(at.information));
            }
            tolerance = settled ? Irls.TOLERANCE : Math.max(Irls.TOLERANCE, Math.abs(step) / 100);
            theta *= Math.exp(step);
        }
        throw new InvalidInputException(
                "theta did not converge in %d iterations, so there is no model. Raise max-iterations, give theta, or use family = quasipoisson.",
                limit);
    }

    private static Slopes slopes(Problem problem, Irls.Maximum fit, double theta) {
        return problem.read(
                "estimating theta",
                fit.working().layout().recipe(),
                new SlopePass(fit.predictor(), fit.distribution().link(), theta));
    }

    /**
     * The log-likelihood's first and negated second derivative in θ.
     *
     * @param excess Σ(y − μ)² − y: twice its slope in 1/θ at the Poisson
     * @param squares Σμ², which is θ times the expected excess
     */
    private record Slopes(double score, double information, double excess, double squares) implements Serializable {
        Slopes plus(Slopes other) {
            return new Slopes(
                    score + other.score,
                    information + other.information,
                    excess + other.excess,
                    squares + other.squares);
        }
    }

    private record SlopePass(LinearPredictor predictor, Link link, double theta) implements Pass<Evaluated, Slopes> {
        @Override
        public Task<Evaluated, Slopes> start(Partition partition) {
            return new Task<>() {
                private final double[] @Nullable [] known = new double[1024][];
                private Slopes sum = new Slopes(0, 0, 0, 0);

                @Override
                public void add(Evaluated block) {
                    double[] eta = predictor.eta(block);
                    double[] weights = block.split().priorWeightsOf(block.rows());
                    Slopes part = new Slopes(0, 0, 0, 0);
                    for (int i = 0; i < eta.length; i++) {
                        double y = block.rows().observed()[0][i];
                        double mean = link.mean(eta[i]);
                        double[] gaps = gapsAt(y);
                        double surprise = (mean - y) / (theta + mean);
                        part = part.plus(new Slopes(
                                weights[i] * (gaps[0] - Math.log1p(mean / theta) + surprise),
                                weights[i] * (gaps[1] + (surprise - mean / theta) / (theta + mean)),
                                weights[i] * ((y - mean) * (y - mean) - y),
                                weights[i] * mean * mean));
                    }
                    sum = sum.plus(part);
                }

                private double[] gapsAt(double y) {
                    int whole = (int) y;
                    if (whole != y || whole >= known.length) {
                        return gaps(theta, y);
                    }
                    if (known[whole] == null) {
                        known[whole] = gaps(theta, y);
                    }
                    return known[whole];
                }

                @Override
                public Slopes finish() {
                    return sum;
                }
            };
        }

        @Override
        public Slopes merge(Slopes first, Slopes second) {
            return first.plus(second);
        }
    }

    /**
     * ψ(θ + y) − ψ(θ) and ψ′(θ) − ψ′(θ + y), by the recurrence and then the asymptotic series. Commons Numbers promises
     * only eight digits of each term, and for a large θ the difference would have none.
     */
    static double[] gaps(double theta, double y) {
        double first = 0;
        double second = 0;
        double x = theta;
        for (; x < 32; x++) {
            double gap = y / (x * (x + y));
            first += gap;
            second += gap * (1 / x + 1 / (x + y));
        }
        double a = 1 / x;
        double b = 1 / (x + y);
        double gap = y * a * b;
        return new double[] {
            first + Math.log1p(y * a) + gap / 2 + digammaTail(a) - digammaTail(b),
            second + gap + gap * (a + b) / 2 + trigammaTail(a) - trigammaTail(b)
        };
    }

    private static double digammaTail(double inverse) {
        double square = inverse * inverse;
        return square * (1.0 / 12 - square * (1.0 / 120 - square * (1.0 / 252 - square / 240)));
    }

    private static double trigammaTail(double inverse) {
        double square = inverse * inverse;
        return inverse * square * (1.0 / 6 - square * (1.0 / 30 - square * (1.0 / 42 - square / 30)));
    }
}
