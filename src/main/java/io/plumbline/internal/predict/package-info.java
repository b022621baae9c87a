/** Scoring new data with a model. */
@NullMarked
package io.plumbline.internal.predict;

import org.jspecify.annotations.NullMarked;
