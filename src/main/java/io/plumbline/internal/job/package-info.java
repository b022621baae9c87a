/** From keys to a validated job. */
@NullMarked
package io.plumbline.internal.job;

import org.jspecify.annotations.NullMarked;
