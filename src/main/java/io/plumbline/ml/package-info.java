/** Plumbline as a stage of an MLlib {@code Pipeline}. */
@NullMarked
package io.plumbline.ml;

import org.jspecify.annotations.NullMarked;
