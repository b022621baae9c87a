package io.plumbline.design;

import io.plumbline.error.InvalidInputException;
import io.plumbline.error.Names;
import io.plumbline.variable.FactorOptions;
import io.plumbline.variable.Labeller;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;

/** Puts the levels that a factor turned out to have in order. */
public record LevelOrder(String factor, boolean numeric, FactorOptions options) implements Serializable {
    /** The levels, with the reference first. */
    public List<String> arrange(Collection<String> found) {
        List<String> levels = new ArrayList<>(found);
        levels.sort(numeric ? Comparator.comparingDouble(Double::parseDouble) : Labeller.BY_CODE_POINT);
        if (!options.levels().isEmpty()) {
            List<String> unlisted = levels.stream()
                    .filter(level -> !options.levels().contains(level))
                    .toList();
            if (!unlisted.isEmpty()) {
                throw new InvalidInputException(
                        "%s has levels that its list under factors lacks: %s. Add them, or filter those rows out.",
                        factor, Names.list(unlisted));
            }
            levels.sort(Comparator.comparingInt(options.levels()::indexOf));
        }
        String reference = options.reference();
        if (reference != null) {
            if (!levels.remove(reference)) {
                throw new InvalidInputException(
                        "The reference level '%s' of %s is in no usable row. %s",
                        reference, factor, Names.suggest(reference, levels));
            }
            levels.add(0, reference);
        }
        if (levels.size() < 2) {
            throw new InvalidInputException(
                    "%s has only the level '%s' in the usable rows, and a factor needs two. Take it out of the formula.",
                    factor, String.join("", levels));
        }
        return List.copyOf(levels);
    }
}
