package io.plumbline.internal.keys;

import java.util.List;
import java.util.stream.Stream;

/**
 * All that a key chooses among.
 *
 * @param all the default first
 */
public record Variants<T>(String key, List<Variant<T>> all) {
    /** The key itself, and those of every variant. */
    public List<Key> keys() {
        return Stream.concat(Stream.of(Key.of(key)), all.stream().flatMap(variant -> variant.keys().stream()))
                .distinct()
                .toList();
    }

    /** The one that the job chooses, or else the default. */
    public T read(Settings job) {
        return read(job, all.get(0));
    }

    /** The one that the job chooses, or else the first of which it sets a key, or else the default. */
    public T readOrInfer(Settings job) {
        return read(
                job,
                all.stream()
                        .filter(variant ->
                                variant.keys().stream().map(Key::name).anyMatch(job::has))
                        .findFirst()
                        .orElse(all.get(0)));
    }

    private T read(Settings job, Variant<T> fallback) {
        String name = job.choice(key, names(all), fallback.names().get(0));
        for (Key other : keys().subList(1, keys().size())) {
            List<String> takers = names(all.stream()
                    .filter(variant -> variant.keys().contains(other))
                    .toList());
            job.onlyIf(takers.contains(name), "with " + key + " = " + String.join(", ", takers), other.name());
        }
        return all.stream()
                .filter(variant -> variant.names().contains(name))
                .findFirst()
                .orElseThrow()
                .reader()
                .apply(name, job);
    }

    private List<String> names(List<Variant<T>> variants) {
        return variants.stream().flatMap(variant -> variant.names().stream()).toList();
    }
}
