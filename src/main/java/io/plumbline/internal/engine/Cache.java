package io.plumbline.internal.engine;

import java.io.Serializable;

/** Some fields of {@link Rows}, taken from the input by the first pass and kept for the later ones. */
public interface Cache extends AutoCloseable {
    /** As {@link Rows#fold}, for some of the kept fields. A source that was not kept is read from the input. */
    <S extends Serializable> S fold(Rows.Read read, Pass<Frame, S> pass);

    /** Frees what is kept. A second call does nothing. */
    @Override
    default void close() {}
}
