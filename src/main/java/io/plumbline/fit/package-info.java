/** Internal. Orders the passes of a fit, and holds their kernels. */
@NullMarked
package io.plumbline.fit;

import org.jspecify.annotations.NullMarked;
