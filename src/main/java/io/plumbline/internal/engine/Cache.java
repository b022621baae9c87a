package io.plumbline.internal.engine;

import java.io.Serializable;

/** Some fields of {@link Rows}, taken from the input by the first pass and kept for the later ones. */
public interface Cache extends AutoCloseable {
    /** As {@link Rows#fold}, over all of the kept fields. */
    <S extends Serializable> S fold(String purpose, Pass<Frame, S> pass);

    /** Frees what is kept. */
    @Override
    default void close() {}
}
