/** Internal. Blocks of input rows as plain arrays: what a pass reads and a design evaluates. */
@NullMarked
package io.plumbline.frame;

import org.jspecify.annotations.NullMarked;
