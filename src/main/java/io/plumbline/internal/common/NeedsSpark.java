package io.plumbline.internal.common;

/** Work in this process has met something too large for it, or of uncertain meaning. It starts again on Spark. */
public final class NeedsSpark extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private NeedsSpark() {
        super(null, null, false, false);
    }

    public static void when(boolean condition) {
        if (condition) {
            throw new NeedsSpark();
        }
    }
}
