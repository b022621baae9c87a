/** What every layer uses: names, errors, secrets, paths and the building of tables. */
@NullMarked
package io.plumbline.internal.common;

import org.jspecify.annotations.NullMarked;
