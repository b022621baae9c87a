package io.plumbline.testing;

/** How far a long sweep goes. {@code -Dthorough}, which {@code .ci/run} sets, runs each in full. */
public final class Sweeps {
    public static final boolean THOROUGH = System.getProperty("thorough") != null;

    private Sweeps() {}

    /** So many seeds, unless the system property asks for another number. */
    public static int seeds(String property, int usual, int thorough) {
        return Integer.getInteger(property, THOROUGH ? thorough : usual);
    }
}
