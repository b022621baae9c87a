/** Internal. Evaluates the expressions of a formula over frames, with R's arithmetic and R's functions. */
@NullMarked
package io.plumbline.variable;

import org.jspecify.annotations.NullMarked;
