/** Rows, listings and scoring on Spark: with the readers of text, all use of Spark's internals. */
@NullMarked
package io.plumbline.internal.engine.spark;

import org.jspecify.annotations.NullMarked;
