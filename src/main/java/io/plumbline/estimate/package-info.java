/** Internal. */
@NullMarked
package io.plumbline.estimate;

import org.jspecify.annotations.NullMarked;
