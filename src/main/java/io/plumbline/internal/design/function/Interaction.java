package io.plumbline.internal.design.function;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.design.formula.Expr;
import io.plumbline.internal.engine.Frame;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * R's {@code interaction(a, b)}: one factor, with a level for each combination that occurs. The first part varies fastest.
 *
 * @param lexical whether the last part varies fastest
 */
record Interaction(List<Part> parts, String separator, boolean lexical) implements Sorting {
    private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d*[1-9])?(e[-+]\\d+)?");

    record Part(boolean numeric, FactorOptions coding) implements Serializable {}

    static Value bind(Arguments arguments) {
        List<Expr> given = arguments.matchRest("drop", "sep", "lex.order");
        if (given.isEmpty()) {
            throw arguments.error("it takes one or more columns, as in interaction(a, b).");
        }
        List<Value.Labels> factors = given.stream()
                .map(expr -> Binder.labels(arguments.binder().bind(expr), expr.text()))
                .toList();
        String separator = arguments.has("sep") ? arguments.text("sep") : ".";
        Interaction order = new Interaction(
                factors.stream()
                        .map(factor -> new Part(factor.numeric(), factor.coding()))
                        .toList(),
                separator,
                arguments.flag("lex.order", false));
        return new Value.Labels(frame -> joined(factors, separator, frame), false, FactorOptions.sortedBy(order));
    }

    private static @Nullable String[] joined(List<Value.Labels> factors, String separator, Frame frame) {
        @Nullable String[] labels = Arrays.copyOf(factors.get(0).labels().apply(frame), frame.rows());
        for (Value.Labels factor : factors.subList(1, factors.size())) {
            @Nullable String[] next = factor.labels().apply(frame);
            for (int i = 0; i < labels.length; i++) {
                labels[i] = labels[i] == null || next[i] == null ? null : labels[i] + separator + next[i];
            }
        }
        return labels;
    }

    /**
     * Only the joined levels are kept, in states too, so each is taken apart again. A part may have the separator in it,
     * as the dose of "OJ.0.5" has. The reading then holds whose rarest part the most levels share.
     */
    @Override
    public Comparator<String> among(Collection<String> found) {
        Map<String, List<List<String>>> readings = new HashMap<>();
        found.forEach(level -> readings.put(level, readings(level, 0).toList()));
        List<Map<String, Long>> shared = IntStream.range(0, parts.size())
                .mapToObj(k -> readings.values().stream()
                        .flatMap(ways -> ways.stream().map(way -> way.get(k)).distinct())
                        .collect(Collectors.groupingBy(part -> part, Collectors.counting())))
                .toList();
        Comparator<List<String>> byRarestPart = Comparator.comparingLong(way -> IntStream.range(0, way.size())
                .mapToLong(k -> shared.get(k).getOrDefault(way.get(k), 0L))
                .min()
                .orElseThrow());
        Map<String, List<String>> chosen = new HashMap<>();
        readings.forEach((level, ways) -> chosen.put(level, Collections.max(ways, byRarestPart)));
        return Comparator.comparing(level -> requireNonNull(chosen.get(level)), byParts(chosen.values()));
    }

    private Comparator<List<String>> byParts(Collection<List<String>> levels) {
        return IntStream.range(0, parts.size())
                .mapToObj(k -> byPart(lexical ? k : parts.size() - 1 - k, levels))
                .reduce(Comparator::thenComparing)
                .orElseThrow();
    }

    private Comparator<List<String>> byPart(int k, Collection<List<String>> levels) {
        FactorOptions coding = parts.get(k).coding;
        List<String> own = levels.stream().map(level -> level.get(k)).distinct().toList();
        return Comparator.comparing(
                level -> level.get(k),
                Comparator.<String, Boolean>comparing(part -> !part.equals(coding.reference()))
                        .thenComparingInt(coding.levels()::indexOf)
                        .thenComparing(coding.naturalOrder(parts.get(k).numeric, own)));
    }

    /** The ways in which a text can be the parts from the k-th on. */
    private Stream<List<String>> readings(String text, int k) {
        if (k == parts.size() - 1) {
            return mayBe(k, text) ? Stream.of(List.of(text)) : Stream.empty();
        }
        return IntStream.rangeClosed(0, text.length())
                .filter(end -> text.startsWith(separator, end) && mayBe(k, text.substring(0, end)))
                .boxed()
                .flatMap(end -> readings(text.substring(end + separator.length()), k + 1)
                        .map(rest -> Stream.concat(Stream.of(text.substring(0, end)), rest.stream())
                                .toList()));
    }

    private boolean mayBe(int k, String level) {
        FactorOptions coding = parts.get(k).coding;
        if (!coding.levels().isEmpty()) {
            return coding.levels().contains(level);
        }
        return coding.sorting() != null
                ? coding.sorting().mayHave(level)
                : !parts.get(k).numeric || NUMBER.matcher(level).matches();
    }

    @Override
    public boolean mayHave(String level) {
        return readings(level, 0).findAny().isPresent();
    }
}
