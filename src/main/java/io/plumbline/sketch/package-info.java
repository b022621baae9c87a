/** Internal. Small, mergeable summaries of a tall matrix, from which least squares can be solved. */
@NullMarked
package io.plumbline.sketch;

import org.jspecify.annotations.NullMarked;
