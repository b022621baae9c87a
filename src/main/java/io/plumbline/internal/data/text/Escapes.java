package io.plumbline.internal.data.text;

/**
 * Tells whether the backslashes in a quoted field are escapes, as Spark writes them, or plain text, as the standard has
 * it. Only the field decides, so that a value reads the same wherever it is in a file.
 */
final class Escapes {
    /** How far beyond its first backslash a field is looked at. */
    static final int WINDOW = 32 << 10;

    private final byte[] bytes;
    private final int end;
    private final Syntax syntax;

    /** Over the bytes that follow in a file, up to the window or the file's end. */
    Escapes(byte[] bytes, int end, Syntax syntax) {
        this.bytes = bytes;
        this.end = end;
        this.syntax = syntax;
    }

    /**
     * Decides for a field that has had no doubled quote so far.
     *
     * @param from just past its first backslash
     * @param needsQuotes whether its text so far has a separator or a line break
     */
    boolean areUsed(int from, boolean needsQuotes) {
        boolean quotes = false;
        boolean lone = false;
        boolean needed = needsQuotes;
        int at = from;
        for (boolean escaping = true; at < end && (escaping || bytes[at] != '"'); at++) {
            quotes |= escaping && bytes[at] == '"';
            lone |= escaping && bytes[at] != '"' && bytes[at] != '\\';
            needed |= syntax.forcesQuotes(bytes[at]);
            escaping = !escaping && bytes[at] == '\\';
        }
        if (at == end) {
            return quotes && !lone && !closesAsStandard(from);
        } else if (!endsField(at + 1) || (opensField(at) && closesAsStandard(from))) {
            return false;
        }
        // Spark quotes only what it must, and doubles every backslash in it. R's write.table escapes quotes alone.
        return quotes ? !lone || !closesAsStandard(from) : !lone && needed;
    }

    /** Whether a quote could as well open a later field, which is closed on the same line. */
    private boolean opensField(int quote) {
        int at = quote + 1;
        while (at < end && bytes[at] != '"' && bytes[at] != '\n' && bytes[at] != '\r') {
            at++;
        }
        return bytes[quote - 1] == syntax.separator() && at < end && bytes[at] == '"' && endsField(at + 1);
    }

    private boolean closesAsStandard(int from) {
        int at = from;
        while (at < end && (bytes[at] != '"' || (at + 1 < end && bytes[at + 1] == '"'))) {
            at += bytes[at] == '"' ? 2 : 1;
        }
        return at < end && endsField(at + 1);
    }

    private boolean endsField(int from) {
        int at = from;
        while (at < end && !syntax.isAligned() && bytes[at] == ' ') {
            at++;
        }
        return at == end || syntax.forcesQuotes(bytes[at]);
    }
}
