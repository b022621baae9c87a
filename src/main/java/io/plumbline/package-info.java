/** The Java API: start at {@link io.plumbline.Regression}. With {@code ml}, {@code table.Table} and {@code error.InvalidInputException}, it is all that is public. */
@NullMarked
package io.plumbline;

import org.jspecify.annotations.NullMarked;
