package io.plumbline.text;

import java.io.Serializable;

/**
 * How a file's text is cut into fields.
 *
 * @param separator a character, or one of the two kinds of spaces
 * @param backslash whether a quote inside quotes is written \" as Spark writes it, and not doubled
 */
record Syntax(Encoding encoding, int separator, boolean backslash) implements Serializable {
    /** Any run of spaces or tabs. */
    static final int SPACES = -2;

    /** Two or more spaces, so that one may be part of a field. */
    static final int WIDE_SPACES = -3;

    boolean isAligned() {
        return separator < 0;
    }

    String describe() {
        return isAligned() ? "spaces" : separator == '\t' ? "tabs" : "'" + (char) separator + "'";
    }
}
