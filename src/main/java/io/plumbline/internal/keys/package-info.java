/** Typed access to a job's keys, which each part declares for itself. */
@NullMarked
package io.plumbline.internal.keys;

import org.jspecify.annotations.NullMarked;
