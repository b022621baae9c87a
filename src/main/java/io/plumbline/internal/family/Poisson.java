package io.plumbline.internal.family;

import io.plumbline.internal.keys.Variant;
import java.util.List;
import java.util.Optional;

/**
 * Counts, whose variance is their mean.
 *
 * @param quasi whether it is only proportional to it
 */
record Poisson(boolean quasi) implements Family {
    static final Variant<Family> VARIANT = new Variant<>(
            List.of("poisson", "quasipoisson"), List.of(), (name, job) -> new Poisson(name.startsWith("quasi")));

    @Override
    public String name() {
        return quasi ? "quasipoisson" : "poisson";
    }

    @Override
    public Link defaultLink() {
        return new LogLink();
    }

    @Override
    public double variance(double mean) {
        return mean;
    }

    @Override
    public double deviance(double y, double mean) {
        return 2 * Logs.divergence(y, mean);
    }

    @Override
    public double start(double y, double weight) {
        return y + 0.1;
    }

    @Override
    public boolean hasFixedDispersion() {
        return !quasi;
    }

    @Override
    public Optional<Density> density(double deviance, double nobs, double weights) {
        return quasi
                ? Optional.empty()
                : Optional.of((y, mean, weight, trials) -> Math.abs(y - Math.rint(y)) > 1e-7 * Math.max(1, y)
                        ? Double.NaN
                        : weight * (y * Math.log(mean) - mean - Logs.factorial(y)));
    }
}
