/** Internal. Paths, tables and queries, made into a typed DataFrame. */
@NullMarked
package io.plumbline.input;

import org.jspecify.annotations.NullMarked;
