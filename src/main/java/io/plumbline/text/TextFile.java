package io.plumbline.text;

import io.plumbline.error.InvalidInputException;
import io.plumbline.job.TextOptions;
import io.plumbline.storage.DataFile;
import io.plumbline.storage.Location;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.zip.ZipException;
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

    TextFile(Configuration hadoop, DataFile file, TextOptions options) throws IOException {
        location = Location.of(hadoop, file.path());
        length = file.length();
        this.options = options;
        String magic;
        try (InputStream in = location.fs().open(location.path())) {
            magic = HexFormat.of().formatHex(in.readNBytes(4));
        }
        packed = Compression.of(location) != Compression.NONE;
        if (magic.equals("d0cf11e0")) {
            throw new InvalidInputException(
                    "%s is an old .xls workbook, or is protected by a password. Save it as a plain .xlsx or as CSV.",
                    location);
        }
        try {
            if (magic.equals("504b0304")) {
                encoding = new Encoding(null, 0);
                dialect = null;
                try (Workbook workbook = workbook()) {
                    List<Line> lines = new ArrayList<>();
                    while (lines.size() < 100 && workbook.next()) {
                        lines.add(workbook.copy());
                    }
                    header = Header.find(
                                    lines.stream()
                                            .filter(line -> line.number() > options.skipLines())
                                            .toList(),
                                    options.skipLines() >= 0,
                                    false)
                            .orElse(null);
                    description = workbook.describe();
                }
                return;
            }
            try (InputStream in = unpacked()) {
                encoding = Encoding.detect(in.readNBytes(400), options.encoding());
            }
            byte[] head = head();
            dialect =
                    Dialect.detect(head, encoding, options, location.toString()).orElse(null);
            header = dialect == null ? null : dialect.header();
            description = encoding.describe(head)
                    + (dialect == null
                            ? ""
                            : " text separated by " + dialect.syntax().describe());
        } catch (Encoding.Undecodable | CharacterCodingException | ZipException | EOFException e) {
            throw unreadable(location.toString(), e);
        }
    }

    static InvalidInputException unreadable(String place, Exception cause) {
        String problem = cause instanceof Encoding.Undecodable
                ? cause.getMessage()
                : cause instanceof CharacterCodingException
                        ? "its bytes are not valid in its encoding. Set data.encoding."
                        : "it is damaged or cut short. Fetch it again.";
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
        return description + (header == null || header.line() == 1 ? "" : ", header on line " + header.line());
    }

    /** The separator; a comma for a workbook. */
    int separator() {
        return dialect == null ? ',' : dialect.syntax().separator();
    }

    boolean isWorkbook() {
        return dialect == null;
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
            Workbook workbook = workbook();
            while (workbook.line() < header.line() && workbook.next()) {
                // Titles, and the header itself.
            }
            return Optional.of(workbook);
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
            while (used < budget && records.next()) {
                Line line = records.copy();
                used += line.fields().stream()
                        .mapToInt(field -> field.length() + 1)
                        .sum();
                if (!records.saysTotal() || !records.isLast()) {
                    lines.add(line);
                }
            }
            return new Sample(
                    lines, used < budget, records instanceof Tokenizer tokenizer && tokenizer.hasSpannedLines());
        } catch (Encoding.Undecodable | CharacterCodingException | ZipException | EOFException e) {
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
        InputStream in = unpacked();
        in.skipNBytes(encoding.mark());
        return encoding.bytes(in);
    }

    private InputStream unpacked() throws IOException {
        return Compression.open(location);
    }

    private Workbook workbook() throws IOException {
        return new Workbook(location.fs().open(location.path()), name(), options.sheet());
    }
}
