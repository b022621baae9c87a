package io.plumbline.internal.data.text;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Names;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Watches the rows below a header for the header of another table, whose rows must not be pooled with the first's. */
final class SecondHeader {
    /** How many rows may lie between a header and its numbers: more names, or units. */
    private static final int NEAR = 3;

    /** A row of words where numbers belong. It is a header only if numbers follow: otherwise it is a footnote. */
    private record Suspect(String place, Line line, boolean sure, long row) {}

    private final Header header;
    private final List<String> names;
    private final Set<String> known;
    private final List<String> missing;
    private final boolean mayJoin;
    private final boolean workbook;

    /** Whether columns have names such as 2023. Only its first name then tells another header from a row. */
    private final boolean namesValues;

    private long rows;
    private long gaps;
    /** Whether a blank line or a title has come since the last row of data. */
    private boolean inGap;

    private @Nullable Suspect suspect;
    private @Nullable Suspect likely;

    SecondHeader(Header header, TextOptions options, boolean workbook) {
        this.header = header;
        this.workbook = workbook;
        names = fold(header.names());
        known = names.stream().filter(name -> !name.isEmpty()).collect(Collectors.toSet());
        missing = Objects.requireNonNullElse(options.missing(), List.of());
        namesValues = header.names().stream().anyMatch(Header::isValue);
        mayJoin = options.badRows() == TextOptions.BadRows.DROP;
    }

    /** Files that were joined end to end keep their byte-order marks. */
    private static List<String> fold(List<String> fields) {
        return fields.stream()
                .map(field -> Names.fold(field.replaceAll("[\uFEFF\"]", "")))
                .toList();
    }

    /**
     * Looks at the current row, blank or not, and throws if it shows that another table has begun.
     *
     * @return whether it is the same header again with no gap above it, and the job drops bad rows
     */
    boolean see(Records records) {
        if (records.isBlank() || (records.size() == 1 && names.size() > 1)) {
            openGap();
            return false;
        }
        rows++;
        if (suspect != null && rows - suspect.row > NEAR) {
            suspect = null;
        }
        try {
            if (suspect != null || mayBeHeader(records)) {
                return inspect(records.copy(), records.place());
            }
            // A title that a spreadsheet has padded with separators leaves the gap open.
            inGap = inGap && records.copy().filled() == 1 && names.size() > 1;
            return false;
        } catch (Encoding.Undecodable e) {
            // In a column that may not be used. If it is, its reader says so.
            return false;
        }
    }

    private void openGap() {
        if (!inGap && rows > 0) {
            inGap = true;
            gaps++;
        }
    }

    /** Asked of every row, so it decodes next to nothing. */
    private boolean mayBeHeader(Records records) {
        if (repeatsName(records, names.size() - 1) || ((inGap || namesValues) && repeatsName(records, 0))) {
            return true;
        }
        boolean words = false;
        for (int column : header.valued()) {
            char initial = column < records.size() ? records.initial(column) : 0;
            if (initial >= '+' && initial <= '9') {
                return false;
            }
            words |= initial != 0;
        }
        return words;
    }

    private boolean repeatsName(Records records, int column) {
        String name = header.names().get(column);
        if (records.size() <= column || name.isEmpty()) {
            return false;
        }
        // Beyond ASCII, a row's initial may be a byte and not a letter.
        return (name.charAt(0) < 0x80 ? records.initial(column) == name.charAt(0) : records.initial(column) >= 0x80)
                && records.field(column).equals(name);
    }

    private boolean inspect(Line line, String place) {
        List<String> fields = fold(line.fields());
        // In a file that is double-spaced, a gap says nothing.
        boolean afterGap = inGap && 2 * gaps < rows;
        if (fields.equals(names)
                && (header.valued().isEmpty()
                        ? afterGap && names.size() > 1
                        : !names.stream().allMatch(Header::isValue))) {
            if (mayJoin && !afterGap) {
                return true;
            }
            throw refusal(new Suspect(place, line, true, rows));
        }
        if (line.fields().stream().anyMatch(Header::isValue)) {
            if ((afterGap || namesValues)
                    && line.field(0).equals(header.names().get(0))
                    && Header.isWord(line.field(0))) {
                throw refusal(new Suspect(place, line, true, rows));
            }
            // One value under new names is more likely a footer, such as the source and the date of an export.
            if (suspect != null
                    && suspect.sure
                    && (line.fields().stream().filter(Header::isValue).count() > 1
                            || fold(suspect.line.fields()).stream().anyMatch(known::contains))) {
                throw refusal(suspect);
            }
            likely = likely == null ? suspect : likely;
            suspect = null;
            inGap = false;
            return false;
        } else if (line.filled() == 1) {
            openGap();
        }
        List<Integer> columns = header.valued().stream()
                .filter(column ->
                        column < line.extent() && (column > 0 || !line.field(0).isEmpty()))
                .toList();
        boolean named = line.filled() >= 2
                && line.number() != header.unitsLine()
                && !line.field(0).startsWith("#")
                && columns.stream().anyMatch(column -> !missing.contains(line.field(column)))
                && columns.stream().allMatch(column -> Header.isWord(line.field(column)))
                && fields.stream().filter(field -> !field.isEmpty()).distinct().count() == line.filled();
        if (named && (suspect == null || line.filled() > suspect.line.filled())) {
            boolean sure = (afterGap && columns.size() > 1)
                    || columns.stream().anyMatch(column -> known.contains(fields.get(column)));
            if (sure || afterGap || columns.size() > 1) {
                suspect = new Suspect(place, line, sure, rows);
            }
        }
        inGap &= !header.valued().isEmpty();
        return false;
    }

    /** What to say of the first row so far that may be a header, but may also be a row of bad values. */
    Optional<String> doubt() {
        return Optional.ofNullable(likely)
                .map(row -> row.place + ": this row (" + Names.list(row.line.fields())
                        + ") looks like a second header, which starts another table.");
    }

    /** How to keep the tables apart. */
    String advice() {
        return "Give each table a " + (workbook ? "sheet" : "file") + " of its own";
    }

    private InvalidInputException refusal(Suspect row) {
        long above = row.line.number() - 1;
        return new InvalidInputException(
                "%s: a second header (%s) starts another table. %s%s. If they are parts of one table, delete this header and any title above it.",
                row.place,
                Names.list(row.line.fields()),
                advice(),
                above > 0 && above <= TextOptions.MAX_SKIPPED
                        ? ", or set data.skip-lines = " + above + " to read from here on"
                        : "");
    }
}
