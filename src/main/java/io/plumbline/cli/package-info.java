/** Internal. The command line: a thin layer on the Java API. */
@NullMarked
package io.plumbline.cli;

import org.jspecify.annotations.NullMarked;
