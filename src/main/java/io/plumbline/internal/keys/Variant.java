package io.plumbline.internal.keys;

import java.util.List;
import java.util.function.BiFunction;

/**
 * One of the things that a key chooses among.
 *
 * @param names the values of that key which choose it, in lower case
 * @param keys the other keys that it takes
 * @param reader builds it from the chosen name and the job
 */
public record Variant<T>(List<String> names, List<Key> keys, BiFunction<String, Settings, T> reader) {}
