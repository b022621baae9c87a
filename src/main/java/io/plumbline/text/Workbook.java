package io.plumbline.text;

import io.plumbline.error.InvalidInputException;
import io.plumbline.error.Names;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.BitSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** The rows of one sheet of an Excel workbook, with numbers and dates in their plain spelling. */
final class Workbook implements Records {
    static final long MAX_BYTES = 100 << 20;
    private static final long MAX_UNPACKED = 1L << 30;

    /** The built-in number formats that show a date (ECMA-376, part 1, 18.8.30). */
    private static final Set<Integer> DATE_FORMATS = Set.of(14, 15, 16, 17, 22);

    private static final Pattern NOT_CODES = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|\\\\.");

    private final String file;
    private final ReadableWorkbook workbook;
    private final Sheet sheet;
    private final Iterator<Line> lines;
    private Line current = new Line(List.of(), new BitSet(), 0);

    Workbook(InputStream in, String file, @Nullable String sheetName) throws IOException {
        this.file = file;
        byte[] bytes;
        try (in) {
            bytes = in.readNBytes((int) MAX_BYTES + 1);
        }
        if (bytes.length > MAX_BYTES || unpackedSize(bytes) > MAX_UNPACKED) {
            throw new InvalidInputException(
                    "%s is over the limit for a workbook: 100 MB, or 1 GB unpacked. Save it as CSV.", file);
        }
        try {
            workbook = new ReadableWorkbook(new ByteArrayInputStream(bytes), new ReadingOptions(true, true));
        } catch (RuntimeException e) {
            throw notAWorkbook(e);
        }
        sheet = choose(workbook.getSheets().toList(), sheetName);
        lines = sheet.openStream()
                .map(this::toLine)
                .filter(line -> line.filled() > 0)
                .iterator();
    }

    @SuppressWarnings(
            "deprecation") // The builder that replaces this constructor is not in Spark 3.5's Commons Compress.
    private long unpackedSize(byte[] bytes) {
        try (ZipFile zip = new ZipFile(new SeekableInMemoryByteChannel(bytes))) {
            return Collections.list(zip.getEntries()).stream()
                    .mapToLong(entry -> entry.getSize())
                    .sum();
        } catch (IOException e) {
            throw notAWorkbook(e);
        }
    }

    private InvalidInputException notAWorkbook(Exception cause) {
        return new InvalidInputException(
                        "%s is an archive, or a damaged workbook. Unpack it, or save it again as .xlsx or CSV.", file)
                .because(cause);
    }

    private Sheet choose(List<Sheet> sheets, @Nullable String name) {
        return sheets.stream()
                .filter(one -> name == null
                        ? one.getVisibility() == SheetVisibility.VISIBLE
                        : Names.fold(one.getName()).equals(Names.fold(name)))
                .findFirst()
                .or(() -> sheets.stream()
                        .filter(one -> Integer.toString(one.getIndex() + 1).equals(name))
                        .findFirst())
                .orElseThrow(() -> new InvalidInputException(
                        "%s has no sheet '%s'. Set data.sheet to one of: %s.",
                        file,
                        name,
                        Names.list(sheets.stream().map(Sheet::getName).toList())));
    }

    String describe() {
        long count = workbook.getSheets().count();
        return "workbook, sheet '" + sheet.getName() + "'" + (count > 1 ? " of " + count : "");
    }

    private Line toLine(org.dhatim.fastexcel.reader.Row row) {
        return new Line(row.stream().map(Workbook::text).toList(), new BitSet(), row.getRowNum());
    }

    private static String text(@Nullable Cell cell) {
        if (cell == null || cell.getValue() == null) {
            return cell == null ? "" : Objects.toString(cell.getRawValue(), "");
        }
        if (cell.getValue() instanceof BigDecimal number) {
            String codes = NOT_CODES
                    .matcher(Objects.toString(cell.getDataFormatString(), ""))
                    .replaceAll("")
                    .toLowerCase(Locale.ROOT);
            if ((cell.getDataFormatId() != null && DATE_FORMATS.contains(cell.getDataFormatId()))
                    || codes.contains("y")
                    || codes.contains("d")) {
                LocalDateTime time = cell.asDate();
                return time.toLocalTime().equals(LocalTime.MIDNIGHT)
                        ? time.toLocalDate().toString()
                        : time.toString();
            }
            // An exponent keeps 1.234 from looking like a thousand and more.
            return number.stripTrailingZeros().scale() <= 0 && number.precision() - number.scale() < 19
                    ? number.toBigInteger().toString()
                    : number.unscaledValue() + "e" + -number.scale();
        }
        return cell.getValue() instanceof Boolean flag
                ? flag.toString().toUpperCase(Locale.ROOT)
                : Normalizer.normalize(cell.getValue().toString().strip(), Normalizer.Form.NFC);
    }

    @Override
    public boolean next() {
        boolean more = lines.hasNext();
        current = more ? lines.next() : current;
        return more;
    }

    @Override
    public int size() {
        return Integer.max(current.size(), 1);
    }

    @Override
    public String field(int index) {
        return current.field(index);
    }

    @Override
    public boolean isQuoted(int index) {
        return false;
    }

    @Override
    public boolean isEmpty(int index) {
        return field(index).isEmpty();
    }

    @Override
    public long line() {
        return current.number();
    }

    @Override
    public String place() {
        return file + ", row " + line();
    }

    @Override
    public boolean isLast() {
        return !lines.hasNext();
    }

    @Override
    public void close() throws IOException {
        workbook.close();
    }
}
