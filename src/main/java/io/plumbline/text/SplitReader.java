package io.plumbline.text;

import io.plumbline.error.InvalidInputException;
import io.plumbline.frame.Field;
import io.plumbline.frame.Fields;
import io.plumbline.frame.Kind;
import io.plumbline.job.TextOptions;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.time.ZoneId;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.zip.ZipException;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.jspecify.annotations.Nullable;

/** The rows of one stretch of one file. */
final class SplitReader implements Iterator<InternalRow> {
    private final TextFile file;
    private final Records records;
    private final TextOptions options;
    private final Consumer<String> notes;
    private final List<ColumnFormat> columns;
    private final CellReader[] readers;
    /** For each column, its field in this file; negative for a column of the partition. */
    private final int[] fields;

    private final @Nullable Object[] values;
    private final InternalRow row;
    private final int width;
    private final int allowed;
    private boolean sawTotal;
    private boolean ready;

    /**
     * Matches the wanted columns to the file's, by name.
     *
     * @param partition the values of the columns that the file's folders give
     * @param notes told of each row about which there is something to say, with {} for the count of such rows
     */
    SplitReader(
            TextFile file,
            Records records,
            List<ColumnFormat> columns,
            Map<String, String> partition,
            TextOptions options,
            ZoneId zone,
            Consumer<String> notes) {
        this.file = file;
        this.records = records;
        this.options = options;
        this.notes = notes;
        this.columns = columns;
        readers = columns.stream()
                .map(column -> new CellReader(column, options, zone, notes))
                .toArray(CellReader[]::new);
        values = new Object[columns.size()];
        row = new GenericInternalRow(values);
        fields = new int[columns.size()];
        List<String> header = file.header().orElseThrow().names();
        width = new Line(header, new BitSet(), 0).extent();
        allowed = file.header().orElseThrow().fields();
        Fields names = new Fields(TextTable.names(header).stream()
                .map(name -> new Field(name, Kind.TEXT))
                .toList());
        Map<String, Integer> positions = new HashMap<>();
        names.names().forEach(name -> positions.put(name, positions.size()));
        for (int j = 0; j < fields.length; j++) {
            String name = columns.get(j).name();
            fields[j] =
                    names.find(name).map(field -> positions.get(field.name())).orElse(-1);
            if (fields[j] < 0) {
                values[j] = constant(j, partition.get(name));
            }
        }
    }

    private @Nullable Object constant(int column, @Nullable String text) {
        String name = columns.get(column).name();
        if (text == null && !name.equals(TextTable.ROW_NAMES)) {
            throw new InvalidInputException(
                    "%s has no column '%s', which other files have. Add it, or leave that file out.",
                    file.name(), name);
        }
        try {
            return readers[column].read(Objects.toString(text, ""), true);
        } catch (CellReader.Stray stray) {
            throw new InvalidInputException(
                            "%s: the value '%s' of the folder's '%s' %s", file.name(), text, name, stray.getMessage())
                    .because(stray);
        }
    }

    @Override
    public boolean hasNext() {
        try {
            while (!ready && records.next()) {
                ready = isData();
            }
            if (!ready) {
                records.close();
            }
            return ready;
        } catch (Encoding.Undecodable | CharacterCodingException | ZipException | EOFException e) {
            throw TextFile.unreadable(records.place(), e);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private boolean isData() throws IOException {
        if (records.startsWith('#')
                && width > 1
                && !records.isQuoted(0)
                && (records.size() == 1 || records.field(0).matches("# \\D.*"))) {
            notes.accept(
                    "{} lines below the header start with #, and were skipped as comments. If they are data, put that field in quotes.");
            return false;
        }
        if (records.saysTotal()) {
            boolean last = !sawTotal && records.isLast();
            sawTotal = true;
            notes.accept(
                    last
                            ? "The last row of " + file.name()
                                    + " was taken for totals and skipped. If it is data, move it up."
                            : "{} rows start with a word such as Total, and were read as data. If they are sums, filter them out in data.query.");
            return !last;
        }
        return true;
    }

    @Override
    public InternalRow next() {
        ready = false;
        int extent = records.size();
        while (extent > width && records.isEmpty(extent - 1)) {
            extent--;
        }
        // An empty last column must not hide a value that was split in two.
        boolean misshapen = extent > width
                || (records.size() > allowed && !file.isWorkbook())
                || (extent < width && file.separator() < 0);
        if (misshapen) {
            bad("the row has " + records.size() + " fields and the header " + width + ", so its values, such as '"
                    + brief(records.field(extent - 1))
                    + "', may be in the wrong columns. Put quotes around any value with a separator in it");
        } else if (extent < width && !file.isWorkbook()) {
            notes.accept("{} rows have fewer fields than the header. Their last columns were read as missing.");
        }
        for (int j = 0; j < fields.length; j++) {
            if (fields[j] >= 0) {
                values[j] = misshapen || fields[j] >= extent ? null : cell(j);
            }
        }
        return row;
    }

    private @Nullable Object cell(int column) {
        String text = "";
        try {
            text = records.field(fields[column]);
            return readers[column].read(text, records.isQuoted(fields[column]));
        } catch (Encoding.Undecodable e) {
            throw TextFile.unreadable(records.place(), e);
        } catch (CellReader.Stray stray) {
            String name = columns.get(column).name();
            String problem = "the value '" + brief(text) + "' in the column '" + name + "' " + stray.getMessage();
            if (stray.ambiguous) {
                throw new InvalidInputException("%s: %s", records.place(), problem).because(stray);
            }
            bad(problem + " Correct it, list it in data.missing, set data.types.\"" + name + "\" = text");
            return null;
        }
    }

    /** A bad row stays, with nulls, so that every pass sees the same rows whichever columns it reads. */
    private void bad(String problem) {
        if (options.badRows() == TextOptions.BadRows.FAIL) {
            throw new InvalidInputException("%s: %s, or set data.bad-rows = drop.", records.place(), problem);
        }
        notes.accept("{} bad rows or values were read as missing, because data.bad-rows = drop.");
    }

    private static String brief(String text) {
        return text.length() <= 80 ? text : text.substring(0, 80) + "...";
    }
}
