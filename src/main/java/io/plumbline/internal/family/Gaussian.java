package io.plumbline.internal.family;

import io.plumbline.internal.keys.Variant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A constant variance. */
record Gaussian() implements Family {
    static final Variant<Family> VARIANT = new Variant<>(List.of("gaussian"), List.of(), (name, job) -> new Gaussian());

    @Override
    public String name() {
        return "gaussian";
    }

    @Override
    public Link defaultLink() {
        return PowerLink.IDENTITY;
    }

    @Override
    public double variance(double mean) {
        return 1;
    }

    @Override
    public double deviance(double y, double mean) {
        return (y - mean) * (y - mean);
    }

    @Override
    public boolean isValidMean(double mean) {
        return true;
    }

    @Override
    public @Nullable String objection(double y) {
        return null;
    }

    @Override
    public int side(double y) {
        return 0;
    }

    @Override
    public Optional<Density> density(double deviance, double nobs, double weights) {
        double scale = deviance / nobs;
        return Optional.of((y, mean, weight, trials) ->
                -(Math.log(2 * Math.PI * scale / weight) + weight * deviance(y, mean) / scale) / 2);
    }
}
