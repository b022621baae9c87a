/** Kernels, sketches, solves and mergeable statistics. */
@NullMarked
package io.plumbline.internal.numeric;

import org.jspecify.annotations.NullMarked;
