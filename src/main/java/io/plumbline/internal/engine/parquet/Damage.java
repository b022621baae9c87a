package io.plumbline.internal.engine.parquet;

import java.nio.BufferUnderflowException;

/** Bytes that break Parquet's format. The message completes "The file is damaged: ". */
final class Damage extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Damage(String what) {
        super(what);
    }

    /** A page that a library could not decode, or that ended too soon. */
    Damage(Throwable cause) {
        super(cause instanceof BufferUnderflowException ? "a page ends too soon" : "a page cannot be decoded", cause);
    }

    static void unless(boolean sound, String what) {
        if (!sound) {
            throw new Damage(what);
        }
    }
}
