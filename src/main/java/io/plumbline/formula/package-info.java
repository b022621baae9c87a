/** Internal. Parses R's formula language and expands it into terms. Knows no data. */
@NullMarked
package io.plumbline.formula;

import org.jspecify.annotations.NullMarked;
