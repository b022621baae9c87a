/** Internal. Mergeable statistics of one variable, in memory that does not grow with its rows. */
@NullMarked
package io.plumbline.tally;

import org.jspecify.annotations.NullMarked;
