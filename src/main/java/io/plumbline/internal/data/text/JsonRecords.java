package io.plumbline.internal.data.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Location;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import org.apache.hadoop.fs.FSDataInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Internal. The objects of one stretch of a JSON file, one at a time: on a line each, indented, or in an array. Only a
 * plain file with an object on each line can be cut; the first stretch of any other is the whole file.
 */
public final class JsonRecords implements Closeable {
    private static final int HEAD = 1 << 16;
    private static final int MAX_RECORD = 256 << 20;

    /** As lenient as Spark is by default. */
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS, JsonReadFeature.ALLOW_SINGLE_QUOTES)
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxStringLength(MAX_RECORD).build())
            .build();

    /** Makes something of an object, from a parser that is at its start. */
    interface Visitor<T> {
        T visit(JsonParser parser) throws IOException;
    }

    private final Location file;
    private final TextOptions options;
    private final Consumer<String> notes;
    private final Encoding encoding;
    private final boolean byLine;
    private final boolean fromTop;
    private final long end;
    private final InputStream in;
    private final byte[] buffer = new byte[HEAD];
    private int at;
    private int filled;
    private long position;
    private long line = 1;
    private int previous;
    private boolean inArray;
    private boolean done;

    private byte[] record = new byte[1 << 10];
    private int length;
    private boolean ascii;
    private long recordStart;
    private long recordLine;
    private @Nullable String fault;

    JsonRecords(Location file, long start, long end, TextOptions options, Consumer<String> notes) throws IOException {
        this.file = file;
        this.options = options;
        this.notes = notes;
        byte[] head = head(file);
        encoding = Encoding.detect(head, options.encoding());
        byLine = !options.multiLine() && hasWholeFirstLine(text(head, encoding));
        boolean cut = byLine && encoding.isAsciiSafe() && Compression.of(file) == Compression.NONE;
        this.end = cut ? end : Long.MAX_VALUE;
        fromTop = start == 0;
        if (fromTop) {
            InputStream whole = Compression.open(file);
            position = whole.readNBytes(encoding.mark()).length;
            in = encoding.bytes(whole);
        } else if (cut) {
            FSDataInputStream part = file.fs().open(file.path());
            in = part;
            part.seek(start);
            position = start;
            // A line belongs to the stretch that has the line end before it.
            skipLine();
        } else {
            in = InputStream.nullInputStream();
        }
    }

    /** Whether a file starts with an object, or with an array of them. */
    public static boolean startsLikeJson(Location file) throws IOException {
        byte[] head = head(file);
        return text(head, Encoding.detect(head, null)).matches("(?s)(\\[\\s*)?\\{\\s*[\"'}].*");
    }

    private static byte[] head(Location file) throws IOException {
        try (InputStream in = Compression.open(file)) {
            return in.readNBytes(HEAD);
        }
    }

    private static String text(byte[] head, Encoding encoding) {
        Charset charset = encoding.isAsciiSafe() ? ISO_8859_1 : Charset.forName(encoding.charset());
        return new String(head, encoding.mark(), head.length - encoding.mark(), charset).stripLeading();
    }

    /** A first line that is too long to see the end of is no indented object either. */
    private static boolean hasWholeFirstLine(String head) {
        String first = head.lines().findFirst().orElse("");
        if (first.startsWith("[") || first.length() == head.length()) {
            return !first.startsWith("[");
        }
        String second =
                head.lines().skip(1).filter(one -> !one.isBlank()).findFirst().orElse("");
        // A first line that is merely broken is followed by another object, and not by a name.
        return second.startsWith("{")
                ? !first.strip().endsWith("[")
                : first.strip().matches(".*},?") && closes(first);
    }

    private static boolean closes(String line) {
        try (JsonParser parser = JSON.createParser(line)) {
            parser.nextToken();
            parser.skipChildren();
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    /** Moves to the next record, which may be a broken one. */
    boolean next() throws IOException {
        fault = null;
        for (int c = read(); c >= 0; c = read()) {
            // Byte-order marks also lie between files that were joined.
            if (c <= ' ' || c == ',' || c == 0xEF || c == 0xBB || c == 0xBF) {
                continue;
            } else if (c == (inArray ? ']' : '[')) {
                inArray = !inArray;
                continue;
            }
            recordStart = position - 1;
            recordLine = line;
            if (c == '{') {
                readObject();
            } else {
                fault = "a row must be an object in braces, such as {\"x\": 1}, and this starts with '" + (char) c
                        + "'";
                skipLine();
            }
            return true;
        }
        if (inArray && !byLine) {
            throw new InvalidInputException("%s is cut short: its array has no end. Fetch it again.", file);
        }
        return false;
    }

    private void readObject() throws IOException {
        length = 0;
        ascii = true;
        int depth = 0;
        int quote = 0;
        boolean escaped = false;
        for (int c = '{'; c >= 0 && !(byLine && isLineEnd(c)); c = read()) {
            append(c);
            if (escaped) {
                escaped = false;
            } else if (quote != 0) {
                escaped = c == '\\';
                quote = c == quote ? 0 : quote;
            } else if (c == '"' || c == '\'') {
                quote = c;
            } else if (c == '{') {
                depth++;
            } else if (c == '}' && --depth == 0) {
                return;
            }
        }
        fault = byLine
                ? "the object does not end on its line. If objects span lines, set data.options.multiLine = true"
                : "the object that starts here has no end";
    }

    private void append(int c) {
        if (length == record.length) {
            if (length >= MAX_RECORD) {
                throw new InvalidInputException(
                        "%s: the object is larger than %d MB. Save the rows as an array, or one on each line.",
                        place(), MAX_RECORD >> 20);
            }
            record = Arrays.copyOf(record, 2 * length);
        }
        record[length++] = (byte) c;
        ascii &= c < 0x80;
    }

    private void skipLine() throws IOException {
        int c;
        do {
            c = read();
        } while (c >= 0 && !isLineEnd(c));
    }

    private static boolean isLineEnd(int c) {
        return c == '\n' || c == '\r';
    }

    private int read() throws IOException {
        if (at == filled && !done) {
            try {
                filled = in.readNBytes(buffer, 0, buffer.length);
            } catch (CharacterCodingException e) {
                throw new InvalidInputException("%s: its bytes are not valid in its encoding. Set data.encoding.", file)
                        .because(e);
            }
            at = 0;
            done = filled == 0;
        }
        if (done) {
            return -1;
        }
        int c = buffer[at++] & 0xFF;
        if (isLineEnd(c)) {
            line += c == '\n' && previous == '\r' ? 0 : 1;
            inArray &= !byLine;
            done = position >= end;
        }
        previous = c;
        position++;
        return c;
    }

    /** What a visitor makes of the record; null if it is broken, and the job drops such rows. */
    <T> @Nullable T parse(Visitor<T> visitor) throws IOException {
        if (fault == null) {
            try (JsonParser parser = parser()) {
                parser.nextToken();
                return visitor.visit(parser);
            } catch (JsonProcessingException e) {
                fault = Objects.toString(e.getOriginalMessage()).replaceFirst("(?s)(: | \\(for | \\(start).*", "");
            } catch (Encoding.Undecodable e) {
                throw new InvalidInputException(
                                "%s is not UTF-8, and its encoding cannot be told. Set data.encoding, to windows-1251, windows-1250, GBK or Shift_JIS for example.",
                                place())
                        .because(e);
            }
        }
        // Outside lines, there is no telling where the next row starts.
        if (!byLine) {
            throw new InvalidInputException("%s is not valid JSON: %s. Correct it.", place(), fault);
        }
        bad(" is not valid JSON: " + fault + ". Correct it");
        return null;
    }

    private JsonParser parser() throws IOException {
        if (ascii) {
            return JSON.createParser(record, 0, length);
        }
        String text = new String(record, 0, length, UTF_8);
        boolean isUtf8 = (encoding.charset() == null || !encoding.isAsciiSafe()) && text.indexOf('\uFFFD') < 0;
        return JSON.createParser(isUtf8 ? text : encoding.decode(record, 0, length));
    }

    /** Stops the job or, if it drops bad rows, notes one. The problem continues the record's place. */
    void bad(String problem) {
        if (options.badRows() == TextOptions.BadRows.FAIL) {
            throw new InvalidInputException("%s%s, or set data.bad-rows = drop.", place(), problem);
        }
        notes.accept("{} bad rows or values were read as missing, because data.bad-rows = drop.");
    }

    /** Where the record starts, in bytes. */
    long offset() {
        return recordStart;
    }

    String place() {
        return file + (fromTop ? ", line " + recordLine : ", byte " + recordStart);
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
