package io.plumbline.internal.absorb;

import io.plumbline.internal.numeric.Sketch;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * A weighted design with the absorbed factors taken out.
 *
 * @param sketch of what is left of the columns
 * @param explained the length of what the factors explain of the last column, if that started from no effects
 * @param leverages computed if they are wanted; empty if the levels are too many
 */
public record Demeaned(Sketch sketch, Demeaning demeaning, double explained, Supplier<Optional<Leverages>> leverages) {}
