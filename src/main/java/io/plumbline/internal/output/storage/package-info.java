/** Files with checksums, and folders that are replaced whole. */
@NullMarked
package io.plumbline.internal.output.storage;

import org.jspecify.annotations.NullMarked;
