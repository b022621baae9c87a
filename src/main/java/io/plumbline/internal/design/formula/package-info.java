/** From a formula's text to its terms. */
@NullMarked
package io.plumbline.internal.design.formula;

import org.jspecify.annotations.NullMarked;
