/** From a formula and columns to blocks of the design, and each row's part in a fit. */
@NullMarked
package io.plumbline.internal.design;

import org.jspecify.annotations.NullMarked;
