package io.plumbline.pass;

import java.io.Serializable;
import java.util.Iterator;

/**
 * What one pass computes.
 *
 * @param <I> what it reads: frames, or frames with their rows
 * @param <S> its state, whose size must not depend on the number of rows
 */
public interface Kernel<I, S extends Serializable> extends Serializable {
    /** The state of one partition. */
    S scan(Iterator<I> input);

    /** The state of both, which may be the first one, changed. */
    S merge(S first, S second);
}
