/** Internal. Runs a kernel over all partitions and merges the results in a tree. Spark's internals are used only here. */
@NullMarked
package io.plumbline.pass;

import org.jspecify.annotations.NullMarked;
