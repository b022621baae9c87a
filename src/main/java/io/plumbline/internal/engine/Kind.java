package io.plumbline.internal.engine;

import java.util.Locale;

/** What a column holds, as far as a model is concerned. */
public enum Kind {
    NUMBER,
    /** 0 or 1. */
    LOGICAL,
    /** Days since 1970. */
    DATE,
    /** Seconds since 1970, UTC. */
    TIMESTAMP,
    TEXT,
    /** An MLlib vector. */
    VECTOR,
    /** Anything that a model cannot use. */
    OTHER;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
