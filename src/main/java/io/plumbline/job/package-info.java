/** Internal. Job files, flags and options, made into one validated, immutable job. */
@NullMarked
package io.plumbline.job;

import org.jspecify.annotations.NullMarked;
