/** The one exception that means "the job, formula or input is wrong", and help for wording it. */
@NullMarked
package io.plumbline.error;

import org.jspecify.annotations.NullMarked;
