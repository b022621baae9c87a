/** The one fitter, and the ways to feed it: rows, a state and groups. */
@NullMarked
package io.plumbline.internal.run;

import org.jspecify.annotations.NullMarked;
