package io.plumbline.internal.family;

import io.plumbline.internal.keys.Variant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Positive amounts whose variance grows as the cube of their mean. */
record InverseGaussian() implements Family {
    static final Variant<Family> VARIANT =
            new Variant<>(List.of("inverse-gaussian"), List.of(), (name, job) -> new InverseGaussian());

    @Override
    public String name() {
        return "inverse-gaussian";
    }

    @Override
    public Link defaultLink() {
        return PowerLink.INVERSE_SQUARE;
    }

    @Override
    public double variance(double mean) {
        return mean * mean * mean;
    }

    @Override
    public double deviance(double y, double mean) {
        double relative = (y - mean) / mean;
        return relative * relative / y;
    }

    @Override
    public @Nullable String objection(double y) {
        return Gamma.unlessPositive(y);
    }

    @Override
    public Optional<Density> density(double deviance, double nobs, double weights) {
        double scale = deviance / weights;
        return Optional.of((y, mean, weight, trials) ->
                -weight * (Math.log(2 * Math.PI * scale) + 3 * Math.log(y) + deviance(y, mean) / scale) / 2);
    }
}
