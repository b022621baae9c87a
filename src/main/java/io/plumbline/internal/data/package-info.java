/** From paths, tables and queries to datasets. */
@NullMarked
package io.plumbline.internal.data;

import org.jspecify.annotations.NullMarked;
