package io.plumbline.text;

import java.util.Map;
import java.util.function.Predicate;

/**
 * What a job is about to do with its columns, as far as that bears on reading them.
 *
 * @param mayUse by name; a column that is surely not used is never the cause of an error
 * @param trained by folded name, the formats that a model's training data had
 */
public record Usage(Predicate<String> mayUse, Map<String, ColumnFormat> trained) {}
