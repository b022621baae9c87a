/** The families and links of generalized linear models. */
@NullMarked
package io.plumbline.internal.family;

import org.jspecify.annotations.NullMarked;
