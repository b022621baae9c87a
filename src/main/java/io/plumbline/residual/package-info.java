/** Internal. The one pass that all share that needs residuals row by row: robust errors, influence and the holdout. */
@NullMarked
package io.plumbline.residual;

import org.jspecify.annotations.NullMarked;
