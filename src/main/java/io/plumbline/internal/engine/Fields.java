package io.plumbline.internal.engine;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Names;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The columns of an input, found by name: exactly or, where that is unambiguous, whatever the case. */
public final class Fields implements Serializable {
    private static final long serialVersionUID = 1L;

    /**
     * Where else a missing column could be in this kind of input, as sentences that each follow a space.
     *
     * @param ifNoneIsNear for when it is not likely to be a slip of the pen
     */
    public record Advice(String ifNoneIsNear, String always) implements Serializable {
        public static final Advice NONE = new Advice("", "");
    }

    private final List<Field> all;
    private final Map<String, List<Field>> byFoldedName = new HashMap<>();

    /** Null in what an earlier release serialized. */
    private final @Nullable Advice advice;

    /** By column, the order of levels that the input itself records. Null as the advice is. */
    private final @Nullable Map<String, List<String>> levels;

    public Fields(List<Field> all) {
        this(all, Advice.NONE);
    }

    public Fields(List<Field> all, Advice advice) {
        this(all, advice, Map.of());
    }

    public Fields(List<Field> all, Advice advice, Map<String, List<String>> levels) {
        this.levels = levels;
        this.advice = advice;
        this.all = List.copyOf(all);
        all.forEach(field -> byFoldedName
                .computeIfAbsent(Names.fold(field.name()), key -> new ArrayList<>())
                .add(field));
    }

    public List<Field> all() {
        return all;
    }

    /** These columns, of which some are read as text. */
    public Fields withText(List<Field> retyped) {
        return new Fields(
                all.stream()
                        .map(field -> retyped.contains(field) ? new Field(field.name(), Kind.TEXT) : field)
                        .toList(),
                Objects.requireNonNullElse(advice, Advice.NONE),
                Objects.requireNonNullElse(levels, Map.of()));
    }

    /** A column's levels in their order, if the input records one, as a pandas category does; otherwise none. */
    public List<String> levels(Field field) {
        return levels == null ? List.of() : levels.getOrDefault(field.name(), List.of());
    }

    public List<String> names() {
        return all.stream().map(Field::name).toList();
    }

    public boolean hasExactly(String name) {
        return alike(name).stream().anyMatch(field -> field.name().equals(name));
    }

    public Optional<Field> find(String name) {
        List<Field> exact =
                alike(name).stream().filter(field -> field.name().equals(name)).toList();
        List<Field> matches = exact.isEmpty() ? alike(name) : exact;
        if (matches.size() > 1) {
            throw new InvalidInputException(
                    "More than one column is named '%s': %s. Rename all but one.",
                    name, Names.list(matches.stream().map(Field::name).toList()));
        }
        return matches.stream().findFirst();
    }

    public Field get(String name) {
        Advice hints = Objects.requireNonNullElse(advice, Advice.NONE);
        return find(name)
                .orElseThrow(() -> new InvalidInputException(
                        "The data has no column '%s'. %s%s",
                        name,
                        Names.nearest(name, names())
                                .orElseGet(() -> "It has: " + Names.list(names()) + "." + hints.ifNoneIsNear),
                        hints.always));
    }

    private List<Field> alike(String name) {
        return byFoldedName.getOrDefault(Names.fold(name), List.of());
    }
}
