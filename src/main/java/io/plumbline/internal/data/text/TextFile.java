package io.plumbline.internal.data.text;

import static java.util.Objects.requireNonNull;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Location;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.jspecify.annotations.Nullable;

/** One delimited file or workbook, with its header found. */
final class TextFile {
    private static final int HEAD = 64 << 10;
    private static final int PROBES = 8;
    private static final int PROBE_BYTES = 32 << 10;

    /**
     * Some rows of a file.
     *
     * @param complete whether they are all its rows
     * @param spansLines whether a field in them has a line break
     */
    record Sample(List<Line> lines, boolean complete, boolean spansLines) {}

    private final Location location;
    private final long length;
    private final TextOptions options;
    private final boolean packed;
    private final Encoding encoding;
    private final @Nullable Dialect dialect;
    private final @Nullable Header header;
    private final String description;
    private final @Nullable Workbook workbook;

    TextFile(Configuration hadoop, DataFile file, TextOptions options) throws IOException {
        location = Location.of(hadoop, file.path());
        length = file.length();
        this.options = options;
        packed = Compression.of(location) != Compression.NONE;
        byte[] start;
        try (InputStream in = Compression.open(location)) {
            start = in.readNBytes(OtherFormats.START);
        }
        encoding = Encoding.detect(start, options.encoding());
        if (HexFormat.of().formatHex(start, 0, Math.min(4, start.length)).matches("504b0(304|506)")) {
            workbook = new Workbook(Compression.open(location), name(), options.sheet());
            dialect = null;
            header = findHeader(workbook).orElse(null);
            description = workbook.describe();
            return;
        }
        Optional<InvalidInputException> other = OtherFormats.of(start, encoding, name());
        if (other.isPresent()) {
            throw other.get();
        }
        workbook = null;
        try {
            byte[] head = head();
            dialect = Dialect.detect(head, encoding, options, name()).orElse(null);
            header = dialect == null ? null : dialect.header();
            description = encoding.describe(head)
                    + (dialect == null
                            ? ""
                            : " text separated by " + dialect.syntax().describe());
        } catch (Encoding.Undecodable | CharacterCodingException e) {
            throw unreadable(name(), e);
        }
    }

    private Optional<Header> findHeader(Workbook book) throws IOException {
        List<Line> lines = new ArrayList<>();
        try (Sheet sheet = book.rows()) {
            while (lines.size() < 100 && sheet.next()) {
                if (sheet.line() > options.skipLines()) {
                    lines.add(sheet.copy());
                }
            }
        }
        Optional<Header> found = Header.find(lines, options.skipLines() >= 0, false);
        if (found.isEmpty() && !lines.isEmpty()) {
            throw new InvalidInputException(
                    "%s has no header. Add a row that names the columns; or, if their names are numbers, set data.skip-lines.%s",
                    name(), book.otherSheets());
        }
        return found;
    }

    static InvalidInputException unreadable(String place, Exception cause) {
        String problem = cause instanceof Encoding.Undecodable
                ? cause.getMessage()
                : "its bytes are not valid in its encoding. Set data.encoding.";
        return new InvalidInputException("%s: %s", place, problem).because(cause);
    }

    String name() {
        return location.toString();
    }

    /** Empty if the file has no rows at all. */
    Optional<Header> header() {
        return Optional.ofNullable(header);
    }

    String description() {
        return description
                + (header == null || header.line() == 1
                        ? ""
                        : ", header on " + (isWorkbook() ? "row " : "line ") + header.line());
    }

    /** Sentences, each after a space, that name a workbook's other sheets; empty if there are none. */
    String otherSheets() {
        return workbook == null ? "" : workbook.otherSheets();
    }

    /** A new watch for the header of another table, in a file that has a header. */
    SecondHeader watch() {
        return new SecondHeader(header().orElseThrow(), options, isWorkbook());
    }

    /** The separator; a comma for a workbook. */
    int separator() {
        return dialect == null ? ',' : dialect.syntax().separator();
    }

    boolean isWorkbook() {
        return workbook != null;
    }

    boolean isSplittable() {
        return dialect != null && !packed && encoding.isAsciiSafe();
    }

    /** The rows below the header that start in a range of bytes. A file that cannot be split is all in its first range. */
    Optional<Records> open(long start, long end) throws IOException {
        if (header == null || (start > 0 && !isSplittable())) {
            return Optional.empty();
        }
        if (dialect == null) {
            Sheet sheet = requireNonNull(workbook).rows();
            while (sheet.line() < header.line() && sheet.next()) {
                // Titles, and the header itself.
            }
            return Optional.of(sheet);
        }
        long limit = isSplittable() && end < length ? end - encoding.mark() : Long.MAX_VALUE;
        long from = start - encoding.mark();
        if (from <= dialect.dataOffset()) {
            InputStream in = decoded();
            in.skipNBytes(dialect.dataOffset());
            return Optional.of(
                    new Tokenizer(in, dialect.syntax(), name(), dialect.dataOffset(), limit, dialect.dataLine()));
        }
        // From one byte early, to tell whether a row starts right here.
        FSDataInputStream in = location.fs().open(location.path());
        in.seek(start - 1);
        Tokenizer tokenizer = new Tokenizer(in, dialect.syntax(), name(), from - 1, limit, 0);
        tokenizer.skipLine();
        return Optional.of(tokenizer);
    }

    /** About so many characters from the top, and a few stretches from the rest, since files are often sorted. */
    Sample sample(int budget) throws IOException {
        List<Line> lines = new ArrayList<>();
        Sample top = read(0, length, budget, lines);
        for (int probe = 1; !top.complete && !top.spansLines && isSplittable() && probe <= PROBES; probe++) {
            long end = length * probe / PROBES;
            try {
                read(Math.max(1, end - Math.min(PROBE_BYTES, budget / PROBES)), end, budget, lines);
            } catch (InvalidInputException e) {
                // A probe may start inside quotes. Then no split of this file can be trusted to start outside them.
                return new Sample(lines, false, true);
            }
        }
        return new Sample(lines, top.complete, top.spansLines);
    }

    private Sample read(long start, long end, int budget, List<Line> lines) throws IOException {
        Optional<Records> opened = open(start, end);
        if (opened.isEmpty()) {
            return new Sample(lines, true, false);
        }
        try (Records records = opened.get()) {
            long used = 0;
            boolean spansLines = false;
            SecondHeader second = watch();
            while (used < budget && records.advance()) {
                // Seen from the top, another table is refused before its rows can sway a column's type.
                if (start == 0) {
                    second.see(records);
                }
                if (records.isBlank()) {
                    continue;
                }
                spansLines |= records.spansLines();
                Line line = records.copy();
                used += line.fields().stream()
                        .mapToInt(field -> field.length() + 1)
                        .sum();
                if (!records.saysTotal() || !records.isLast()) {
                    lines.add(line);
                }
            }
            return new Sample(lines, used < budget, spansLines);
        } catch (Encoding.Undecodable | CharacterCodingException e) {
            throw unreadable(name(), e);
        }
    }

    /** Whole lines from the top: enough of them to show the layout, however wide they are. */
    private byte[] head() throws IOException {
        try (InputStream in = decoded()) {
            ByteArrayOutputStream head = new ByteArrayOutputStream();
            long lineEnds = 0;
            int whole = 0;
            while (lineEnds < 50 + 2L * options.skipLines() && head.size() <= Tokenizer.MAX_ROW) {
                byte[] chunk = in.readNBytes(HEAD);
                for (int i = 0; i < chunk.length; i++) {
                    if (chunk[i] == '\n' || chunk[i] == '\r') {
                        lineEnds++;
                        whole = head.size() + i + 1;
                    }
                }
                head.write(chunk);
                if (chunk.length < HEAD) {
                    return head.toByteArray();
                }
            }
            return Arrays.copyOf(head.toByteArray(), whole > 0 ? whole : head.size());
        }
    }

    private InputStream decoded() throws IOException {
        InputStream in = Compression.open(location);
        in.skipNBytes(encoding.mark());
        return encoding.bytes(in);
    }
}
