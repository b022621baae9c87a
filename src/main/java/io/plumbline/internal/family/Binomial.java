package io.plumbline.internal.family;

import io.plumbline.internal.keys.Variant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The share of successes in some trials.
 *
 * @param quasi whether the variance is only proportional to the binomial's
 */
record Binomial(boolean quasi) implements Family {
    static final Variant<Family> VARIANT = new Variant<>(
            List.of("binomial", "quasibinomial"), List.of(), (name, job) -> new Binomial(name.startsWith("quasi")));

    @Override
    public String name() {
        return quasi ? "quasibinomial" : "binomial";
    }

    @Override
    public Link defaultLink() {
        return ProbabilityLink.LOGIT;
    }

    @Override
    public double variance(double mean) {
        return mean * (1 - mean);
    }

    @Override
    public double deviance(double y, double mean) {
        if (y == 0 || y == 1) {
            return -2 * (y == 0 ? Logs.onePlus(-mean) : Math.log(mean));
        }
        return 2 * (Logs.divergence(y, mean) + Logs.divergence(1 - y, 1 - mean));
    }

    @Override
    public double start(double y, double weight) {
        return (weight * y + 0.5) / (weight + 1);
    }

    @Override
    public boolean isValidMean(double mean) {
        return mean > 0 && mean < 1;
    }

    @Override
    public @Nullable String objection(double y) {
        return y < 0 || y > 1
                ? "needs a share between 0 and 1. For counts write cbind(successes, failures), and for an event a condition, such as I(y > 0)"
                : null;
    }

    @Override
    public int side(double y) {
        return y == 0 ? -1 : y == 1 ? 1 : 0;
    }

    @Override
    public boolean hasFixedDispersion() {
        return !quasi;
    }

    @Override
    public boolean takesShares() {
        return true;
    }

    /** Without trials of its own, a row's weight is its trials. Both they and the successes are rounded, as in R. */
    @Override
    public Optional<Density> density(double deviance, double nobs, double weights) {
        return quasi
                ? Optional.empty()
                : Optional.of((y, mean, weight, trials) ->
                        trials == 1 ? logProbability(y, weight, mean) : weight * logProbability(y, trials, mean));
    }

    private static double logProbability(double share, double trials, double mean) {
        double successes = Math.rint(share * trials);
        double failures = Math.rint(trials) - successes;
        return Logs.factorial(successes + failures)
                - Logs.factorial(successes)
                - Logs.factorial(failures)
                + (successes == 0 ? 0 : successes * Math.log(mean))
                + (failures == 0 ? 0 : failures * Logs.onePlus(-mean));
    }
}
