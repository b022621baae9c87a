package io.plumbline.internal.data.text;

import java.io.Closeable;
import java.io.IOException;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The rows of a file, one at a time. */
interface Records extends Closeable {
    /** Moves to the next row, even if it is blank. */
    boolean advance() throws IOException;

    /** Moves to the next row that has something in it. */
    default boolean next() throws IOException {
        while (advance()) {
            if (!isBlank()) {
                return true;
            }
        }
        return false;
    }

    /** Whether all the fields of the current row are empty. */
    boolean isBlank();

    /** Whether the current row, which is blank, is a row of missing values in a table of this width, and not spacing. */
    boolean isEmptyRow(int width) throws IOException;

    int size();

    /** A field of the current row: trimmed, unless it was in quotes. */
    String field(int index);

    /** A field in which only ASCII characters can be trusted. It never fails on an encoding. */
    default String undecoded(int index) {
        return field(index);
    }

    /** The field with its type, if the file gives it one other than text. */
    default @Nullable Cell cell(int index) {
        return null;
    }

    /** The first character of a field if that is ASCII, and something beyond ASCII if not; 0 if the field is empty. */
    char initial(int index);

    /** Whether a quoted field of the current row has a line break in it. */
    default boolean spansLines() {
        return false;
    }

    boolean isQuoted(int index);

    boolean isEmpty(int index);

    /** The line on which the current row starts, from 1; 0 if reading began in the middle of the file. */
    long line();

    /** Where the current row is, for a message. */
    String place();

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
