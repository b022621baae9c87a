/** Internal. The stored sketches of an incremental job. */
@NullMarked
package io.plumbline.state;

import org.jspecify.annotations.NullMarked;
