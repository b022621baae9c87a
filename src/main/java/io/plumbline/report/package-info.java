/** Internal. Text, JSON and CSV views of result tables. */
@NullMarked
package io.plumbline.report;

import org.jspecify.annotations.NullMarked;
