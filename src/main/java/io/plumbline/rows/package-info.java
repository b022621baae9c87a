/** Internal. Which rows train a model, which test it, and which are left out. */
@NullMarked
package io.plumbline.rows;

import org.jspecify.annotations.NullMarked;
