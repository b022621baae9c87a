/** The functions and operators of a formula, and what they learn. */
@NullMarked
package io.plumbline.internal.design.function;

import org.jspecify.annotations.NullMarked;
