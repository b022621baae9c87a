package io.plumbline.internal.infer;

import io.plumbline.internal.keys.Variants;
import java.util.List;

/** Every covariance, by the value of {@code covariance}. */
public final class Covariances {
    public static final Covariance CLASSICAL = new Classical();
    public static final Variants<Covariance> ALL = new Variants<>(
            "covariance", List.of(Classical.VARIANT, Heteroskedastic.VARIANT, Clustered.VARIANT, NeweyWest.VARIANT));

    private Covariances() {}
}
