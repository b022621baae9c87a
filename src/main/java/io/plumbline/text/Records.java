package io.plumbline.text;

import java.io.Closeable;
import java.io.IOException;
import java.util.BitSet;
import java.util.stream.IntStream;

/** The rows of a file, one at a time, as text. Rows with nothing in them are skipped. */
interface Records extends Closeable {
    boolean next() throws IOException;

    int size();

    /** A field of the current row: trimmed, unless it was in quotes. */
    String field(int index);

    boolean isQuoted(int index);

    boolean isEmpty(int index);

    /** The line on which the current row starts, from 1; 0 if reading began in the middle of the file. */
    long line();

    /** Where the current row is, for a message. */
    String place();

    /** Whether the row's first character is this one. */
    default boolean startsWith(char first) {
        return field(0).indexOf(first) == 0;
    }

    /** Whether the first field that is not empty is a word such as Total. */
    default boolean saysTotal() {
        int first = 0;
        while (isEmpty(first)) {
            first++;
        }
        return Line.saysTotal(field(first));
    }

    /** Whether no row follows the current one, but for footnotes of a single field. */
    boolean isLast() throws IOException;

    /** A copy of the current row. */
    default Line copy() {
        BitSet quoted = new BitSet();
        IntStream.range(0, size()).filter(this::isQuoted).forEach(quoted::set);
        return new Line(IntStream.range(0, size()).mapToObj(this::field).toList(), quoted, line());
    }
}
