/** Internal. A fitted model: its folder on disk, and its predictions. */
@NullMarked
package io.plumbline.model;

import org.jspecify.annotations.NullMarked;
