/** Tables and models as text, JSON, CSV and HTML. */
@NullMarked
package io.plumbline.internal.output.report;

import org.jspecify.annotations.NullMarked;
