package io.plumbline.internal.data.text;

import java.io.IOException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** The rows of one sheet of a workbook, down to the last that has anything in it. */
final class Sheet implements Records {
    private static final int MAX_COLUMNS = 16_384;
    private static final int MAX_FOOTNOTES = 30;

    private final Xml xml;
    private final String file;
    private final List<String> strings;
    private final List<CellStyle> styles;
    private final boolean from1904;

    /** Rows that are not empty, and were parsed before their turn. */
    private final Deque<Line> ahead = new ArrayDeque<>();

    private long parsed;
    private boolean ended;
    private Line current = empty(0);

    Sheet(Xml xml, String file, List<String> strings, List<CellStyle> styles, boolean from1904) {
        this.xml = xml;
        this.file = file;
        this.strings = strings;
        this.styles = styles;
        this.from1904 = from1904;
    }

    private static Line empty(long number) {
        return new Line(List.of(), new BitSet(), number);
    }

    @Override
    public boolean advance() {
        if (ahead.isEmpty() && !parseAhead()) {
            return false;
        }
        long number = current.number() + 1;
        current = ahead.getFirst().number() > number ? empty(number) : ahead.removeFirst();
        return true;
    }

    private boolean parseAhead() {
        try {
            while (!ended && xml.nextIn("sheetData")) {
                if (xml.is("row")) {
                    Line line = parseRow();
                    if (line.filled() > 0) {
                        return ahead.add(line);
                    }
                }
            }
            ended = true;
            return false;
        } catch (XMLStreamException | IllegalArgumentException | IndexOutOfBoundsException e) {
            throw Workbook.damaged(file, e);
        }
    }

    private Line parseRow() throws XMLStreamException {
        String number = xml.attribute("r");
        parsed = number.isEmpty() ? parsed + 1 : Integer.parseInt(number);
        List<String> fields = new ArrayList<>();
        Map<Integer, Cell> cells = new HashMap<>();
        for (int column = -1; xml.nextIn("row"); ) {
            if (xml.is("c")) {
                column = column(xml.attribute("r"), column + 1);
                while (fields.size() <= column) {
                    fields.add("");
                }
                fields.set(column, parseCell(column, cells));
            }
        }
        return new Line(fields, new BitSet(), parsed, cells);
    }

    /** The column of a reference such as AB12, from 0. Writers may leave the reference out. */
    private static int column(String reference, int otherwise) {
        int column = 0;
        for (int i = 0; i < reference.length() && Character.isLetter(reference.charAt(i)); i++) {
            column = 26 * column + Character.toUpperCase(reference.charAt(i)) - 'A' + 1;
            if (column > MAX_COLUMNS) {
                throw new IllegalArgumentException("There is no cell " + reference);
            }
        }
        return column == 0 ? otherwise : column - 1;
    }

    /** Returns the text of the current cell, and puts it among the cells if it has another type. */
    private String parseCell(int column, Map<Integer, Cell> cells) throws XMLStreamException {
        String type = xml.attribute("t");
        int style = Integer.parseInt("0" + xml.attribute("s"));
        String value = "";
        boolean formula = false;
        while (xml.nextIn("c")) {
            formula |= xml.is("f");
            if (xml.is("v")) {
                value = Xml.tidy(xml.text());
            } else if (xml.is("is")) {
                value = xml.richText();
            }
        }
        if (type.equals("s") && !value.isEmpty()) {
            return strings.get(Integer.parseInt(value));
        }
        Optional<Cell> cell =
                switch (type) {
                    case "", "n" ->
                        value.isEmpty() && formula ? Optional.of(new Cell.Uncalculated()) : number(value, style);
                    case "b" ->
                        value.isEmpty() ? Optional.empty() : Optional.of(new Cell.Flag(value.matches("1|true")));
                    case "d" -> isoDate(value);
                    default -> Optional.empty();
                };
        cell.ifPresent(typed -> cells.put(column, typed));
        return cell.map(Cell::text).orElse(value);
    }

    /** Nothing for NaN and the like, which some writers put here, and which are then read as text is. */
    private Optional<Cell> number(String value, int style) {
        try {
            return value.isEmpty()
                    ? Optional.empty()
                    : Optional.of((style < styles.size() ? styles.get(style) : CellStyle.NUMBER)
                            .cell(new BigDecimal(value), from1904));
        } catch (NumberFormatException e) {
            return Optional.empty();
        }
    }

    /** Nothing for a time with an offset, which is read as text is. A time of day counts in days, as it does elsewhere. */
    private static Optional<Cell> isoDate(String value) {
        try {
            if (value.matches("T?\\d\\d:.*")) {
                long nanos = LocalTime.parse(value.replaceAll("[TZ]", "")).toNanoOfDay();
                return Optional.of(new Cell.Numeric(BigDecimal.valueOf(nanos / 86_400e9)));
            }
            return Optional.of(new Cell.Moment(
                    value.contains("T")
                            ? LocalDateTime.parse(value)
                            : LocalDate.parse(value).atStartOfDay()));
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }

    @Override
    public boolean isBlank() {
        return current.size() == 0;
    }

    @Override
    public boolean isEmptyRow(int width) {
        return isBlank();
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
    public @Nullable Cell cell(int index) {
        return current.cells().get(index);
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
    public char initial(int index) {
        return isEmpty(index) ? 0 : field(index).charAt(0);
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
        while (ahead.stream()
                        .allMatch(line -> line.filled() == 1 && line.cells().isEmpty())
                && ahead.size() < MAX_FOOTNOTES) {
            if (!parseAhead()) {
                return true;
            }
        }
        return false;
    }

    @Override
    public Line copy() {
        return current;
    }

    @Override
    public void close() throws IOException {
        xml.close();
    }
}
