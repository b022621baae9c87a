/** Internal. From a triangular factor to least squares estimates. */
@NullMarked
package io.plumbline.solve;

import org.jspecify.annotations.NullMarked;
