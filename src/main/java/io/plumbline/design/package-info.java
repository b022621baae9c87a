/** Internal. From a formula, a schema and what was learned from the data, to blocks of the design matrix. */
@NullMarked
package io.plumbline.design;

import org.jspecify.annotations.NullMarked;
