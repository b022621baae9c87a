/** Internal. Delimited text and workbooks as people save them: detection from a sample, and distributed parsing. */
@NullMarked
package io.plumbline.text;

import org.jspecify.annotations.NullMarked;
