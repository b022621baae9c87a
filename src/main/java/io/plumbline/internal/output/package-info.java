/** Models and states as they are stored, and their gates. */
@NullMarked
package io.plumbline.internal.output;

import org.jspecify.annotations.NullMarked;
