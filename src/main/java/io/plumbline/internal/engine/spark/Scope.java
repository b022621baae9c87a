package io.plumbline.internal.engine.spark;

import io.plumbline.internal.common.Names;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The columns after one step of a query, as far as its text tells them.
 *
 * @param obstacle why the steps so far are not row by row, to follow "it"; or null
 * @param filtered whether any of them drops rows by their values
 */
record Scope(List<Item> items, @Nullable String obstacle, boolean filtered) {
    /**
     * One named column or, if the name is null, all the columns of something whose names the text does not give.
     *
     * @param table what the query calls the table that has it; folded, as all names here are
     * @param ofSource whether those are the source's own columns
     * @param except the names that are known not to be among them
     */
    record Item(
            String table,
            @Nullable String name,
            Function<String, Derivation> derivation,
            boolean ofSource,
            Set<String> except) {
        static Item named(String name, Derivation derivation) {
            return new Item("", Names.fold(name), any -> derivation, false, Set.of());
        }

        static Item unnamed(Function<String, Derivation> derivation, boolean ofSource) {
            return new Item("", null, derivation, ofSource, Set.of());
        }

        Item in(String other) {
            return new Item(Names.fold(other), name, derivation, ofSource, except);
        }

        Item renamed(String other) {
            return named(other, derivation.apply(String.valueOf(name))).in(table);
        }

        Item hinderedBy(String obstacle) {
            return new Item(table, name, derivation.andThen(one -> one.hinderedBy(obstacle)), false, except);
        }

        Item without(Set<String> names) {
            return new Item(
                    table,
                    name,
                    derivation,
                    ofSource,
                    Stream.concat(except.stream(), names.stream()).collect(Collectors.toSet()));
        }

        boolean mayHave(String column) {
            return name == null ? !except.contains(Names.fold(column)) : name.equals(Names.fold(column));
        }
    }

    static Scope of(Item item) {
        return new Scope(List.of(item), null, false);
    }

    Scope with(List<Item> others) {
        return new Scope(others, obstacle, filtered);
    }

    Scope map(UnaryOperator<Item> change) {
        return with(items.stream().map(change).toList());
    }

    Scope hinderedBy(@Nullable String other) {
        return new Scope(items, obstacle == null ? other : obstacle, filtered);
    }

    Scope afterFilter() {
        return new Scope(items, obstacle, true);
    }

    /** The columns of one of the tables. */
    Scope only(String table) {
        return with(items.stream()
                .filter(item -> item.table.equals(Names.fold(table)))
                .toList());
    }

    /** Whether this hands on some column of the source, and joins or aggregates nothing. */
    boolean hasSourceRows() {
        return obstacle == null
                && items.stream()
                        .anyMatch(item -> item.ofSource
                                || (item.name != null
                                        && item.derivation.apply(item.name).isCopy()));
    }

    boolean namesAll() {
        return items.stream().allMatch(item -> item.name != null);
    }

    /** The item that is known to have a column. */
    Optional<Item> surely(String column, Predicate<String> inSource) {
        return items.stream()
                .filter(item -> item.mayHave(column) && (item.name != null || (item.ofSource && inSource.test(column))))
                .findFirst();
    }

    /** The item that has a column if any does. The source's own columns come first, and so are the last resort. */
    Optional<Item> find(String column, Predicate<String> inSource) {
        return surely(column, inSource)
                .or(() -> items.stream().filter(item -> item.mayHave(column)).reduce((earlier, later) -> later));
    }
}
