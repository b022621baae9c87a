/** Decodes the pages of flat Parquet columns straight into arrays, which Spark sees as columnar batches. */
@NullMarked
package io.plumbline.internal.engine.parquet;

import org.jspecify.annotations.NullMarked;
