/** Internal. Shrinkage paths, subset selection and cross-validation, all from sketches. */
@NullMarked
package io.plumbline.select;

import org.jspecify.annotations.NullMarked;
