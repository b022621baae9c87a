/** Internal. Files and folders on Hadoop file systems: small Parquet tables, and folders that are replaced whole. */
@NullMarked
package io.plumbline.storage;

import org.jspecify.annotations.NullMarked;
