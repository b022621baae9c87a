package io.plumbline.internal.design.function;

import java.io.Serializable;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How to code one factor, where the default will not do.
 *
 * @param levels their order, or empty to sort them
 * @param sorting how a function wants its levels sorted, if they are not listed
 * @param scores a number for each level, which makes the column numeric; or empty
 */
public record FactorOptions(
        @Nullable String reference,
        List<String> levels,
        @Nullable Contrasts contrasts,
        Map<String, Double> scores,
        @Nullable Sorting sorting)
        implements Serializable {
    public static final FactorOptions DEFAULT = new FactorOptions(null, List.of(), null, Map.of());

    public FactorOptions(
            @Nullable String reference,
            List<String> levels,
            @Nullable Contrasts contrasts,
            Map<String, Double> scores) {
        this(reference, levels, contrasts, scores, null);
    }

    static FactorOptions sortedBy(Sorting sorting) {
        return new FactorOptions(null, List.of(), Contrasts.TREATMENT, Map.of(), sorting);
    }

    /** The order of some levels, apart from any list of them and any reference. */
    public Comparator<String> naturalOrder(boolean numeric, Collection<String> found) {
        if (sorting != null && levels.isEmpty()) {
            return sorting.among(found);
        }
        return numeric ? Comparator.comparingDouble(Double::parseDouble) : Labeller.BY_CODE_POINT;
    }

    /** These options, with the others wherever these are silent. */
    public FactorOptions orElse(FactorOptions other) {
        return new FactorOptions(
                reference != null ? reference : other.reference,
                levels.isEmpty() ? other.levels : levels,
                contrasts != null ? contrasts : other.contrasts,
                scores,
                sorting != null ? sorting : other.sorting);
    }
}
