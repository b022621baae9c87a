package io.plumbline.internal.design.function;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How to code one factor, where the default will not do.
 *
 * @param levels their order, or empty to sort them
 * @param scores a number for each level, which makes the column numeric; or empty
 */
public record FactorOptions(
        @Nullable String reference,
        List<String> levels,
        @Nullable Contrasts contrasts,
        Map<String, Double> scores) implements Serializable {
    public static final FactorOptions DEFAULT = new FactorOptions(null, List.of(), null, Map.of());

    /** These options, with the others wherever these are silent. */
    public FactorOptions orElse(FactorOptions other) {
        return new FactorOptions(
                reference != null ? reference : other.reference,
                levels.isEmpty() ? other.levels : levels,
                contrasts != null ? contrasts : other.contrasts,
                scores);
    }
}
