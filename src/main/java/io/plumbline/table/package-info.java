/** Result tables, small enough to hold on the driver. */
@NullMarked
package io.plumbline.table;

import org.jspecify.annotations.NullMarked;
