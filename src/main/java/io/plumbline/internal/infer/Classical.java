package io.plumbline.internal.infer;

import io.plumbline.internal.keys.Variant;
import java.util.List;
import java.util.Optional;

/** σ²(XᵀWX)⁻¹: for independent errors of equal variance. */
record Classical() implements Covariance {
    static final String LABEL = "classical";

    static final Variant<Covariance> VARIANT = new Variant<>(List.of(LABEL), List.of(), (name, job) -> new Classical());

    @Override
    public String label() {
        return LABEL;
    }

    @Override
    public Optional<Analysis<?>> analysis(Residuals.Subject fit) {
        return Optional.empty();
    }

    @Override
    public boolean needsResiduals() {
        return false;
    }
}
