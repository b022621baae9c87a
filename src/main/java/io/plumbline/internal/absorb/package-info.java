/** Takes the effects of factors with very many levels out of a design, without a column for each. */
@NullMarked
package io.plumbline.internal.absorb;

import org.jspecify.annotations.NullMarked;
