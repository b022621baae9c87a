/** Frames of rows, where they come from, and the passes over them. It knows no Spark. */
@NullMarked
package io.plumbline.internal.engine;

import org.jspecify.annotations.NullMarked;
