package io.plumbline.internal.data.text;

import java.io.Serializable;

/**
 * How a file's text is cut into fields.
 *
 * @param separator a character, or one of the two kinds of spaces
 */
record Syntax(Encoding encoding, int separator) implements Serializable {
    /** Any run of spaces or tabs. */
    static final int SPACES = -2;

    /** Two or more spaces, so that one may be part of a field. */
    static final int WIDE_SPACES = -3;

    boolean isAligned() {
        return separator < 0;
    }

    /** Whether this character would end a field that has no quotes. */
    boolean forcesQuotes(int c) {
        return c == separator || c == '\n' || c == '\r' || (isAligned() && (c == ' ' || c == '\t'));
    }

    String describe() {
        return isAligned() ? "spaces" : separator == '\t' ? "tabs" : "'" + (char) separator + "'";
    }
}
