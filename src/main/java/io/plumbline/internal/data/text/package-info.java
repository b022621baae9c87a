/** Delimited text, workbooks and JSON, read as people save them. */
@NullMarked
package io.plumbline.internal.data.text;

import org.jspecify.annotations.NullMarked;
