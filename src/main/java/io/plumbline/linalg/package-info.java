/** Internal. Dense linear algebra: the only package that calls BLAS or LAPACK. */
@NullMarked
package io.plumbline.linalg;

import org.jspecify.annotations.NullMarked;
