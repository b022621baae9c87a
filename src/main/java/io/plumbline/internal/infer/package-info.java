/** Covariances, tests, diagnostics and the tables that show them. */
@NullMarked
package io.plumbline.internal.infer;

import org.jspecify.annotations.NullMarked;
