/** The estimators. */
@NullMarked
package io.plumbline.internal.estimate;

import org.jspecify.annotations.NullMarked;
