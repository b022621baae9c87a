/** Internal. From a solution to standard errors, tests and result tables. */
@NullMarked
package io.plumbline.inference;

import org.jspecify.annotations.NullMarked;
