package io.plumbline.internal.engine.spark;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import io.plumbline.internal.engine.Texts;
import java.io.Serializable;
import java.net.URI;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.apache.spark.rdd.InputFileBlockHolder;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Copies Spark's rows into one reused frame, with no object for each row. */
final class FrameReader {
    /** How Spark stores a value. */
    enum Storage {
        DOUBLE,
        FLOAT,
        LONG,
        INT,
        SHORT,
        BYTE,
        BOOLEAN,
        MICROSECONDS,
        STRING,
        VECTOR;

        static Storage of(DataType type, Kind kind) {
            return switch (kind) {
                case TEXT -> STRING;
                case VECTOR -> VECTOR;
                default ->
                    switch (type.typeName()) {
                        case "float" -> FLOAT;
                        case "long" -> LONG;
                        case "integer", "date" -> INT;
                        case "short" -> SHORT;
                        case "byte" -> BYTE;
                        case "boolean" -> BOOLEAN;
                        case "timestamp", "timestamp_ntz" -> MICROSECONDS;
                        case "double" -> DOUBLE;
                        default -> throw new IllegalArgumentException("Cannot read " + type);
                    };
            };
        }
    }

    /** A field, and where and how the rows hold it. */
    record Slot(Field field, Storage storage, int ordinal) implements Serializable {}

    private static final double[][] NO_NUMBERS = {{}};
    private static final String[] NO_TEXTS = {};

    private final Frame frame;
    private final Slot[] slots;
    private final double[][] numbers;

    /** For each slot, where the frame looks for its array: one of {@link #numbers}, or a borrowed one. */
    private final double[][][] shown;

    private final @Nullable String[][] texts;
    private final StringPool pool = new StringPool();
    private final boolean byFile;
    private UTF8String file = UTF8String.EMPTY_UTF8;

    /** With {@code byFile}, a frame ends where a file does, and names it. */
    FrameReader(List<Slot> slots, boolean byFile) {
        this.byFile = byFile;
        this.slots = slots.toArray(Slot[]::new);
        frame = new Frame(slots.stream().map(Slot::field).toList());
        shown = slots.stream()
                .map(slot -> slot.storage == Storage.STRING ? NO_NUMBERS : frame.vectors(slot.field.name()))
                .toArray(double[][][]::new);
        numbers = Arrays.stream(shown).map(columns -> columns[0]).toArray(double[][]::new);
        texts = slots.stream()
                .map(slot -> slot.storage == Storage.STRING ? frame.texts(slot.field.name()) : NO_TEXTS)
                .toArray(String[][]::new);
    }

    /** Fills the frame from the next rows, each of which is also shown to the observer. */
    Frame read(Iterator<InternalRow> rows, Consumer<InternalRow> observer) {
        int n = 0;
        noteFile();
        // A sparse vector sets only its non-zeros.
        Arrays.stream(slots)
                .filter(slot -> slot.storage == Storage.VECTOR)
                .flatMap(slot -> Arrays.stream(frame.vectors(slot.field.name())))
                .forEach(column -> Arrays.fill(column, 0));
        while (n < Frame.CAPACITY && rows.hasNext() && !isInAnotherFile()) {
            InternalRow row = rows.next();
            for (int slot = 0; slot < slots.length; slot++) {
                copy(row, slots[slot].ordinal, slot, n);
            }
            n++;
            observer.accept(row);
        }
        frame.setRows(n);
        return frame;
    }

    /** Ends a frame that was filled through the methods below. */
    Frame finish(int rows) {
        noteFile();
        frame.setRows(rows);
        return frame;
    }

    Storage storage(int slot) {
        return slots[slot].storage;
    }

    /** The slot's own array, to be filled. */
    double[] numbers(int slot) {
        borrow(slot, numbers[slot]);
        return numbers[slot];
    }

    /** Shows another's array in the frame, to save a copy. It must stay as it is until the next frame. */
    void borrow(int slot, double[] values) {
        shown[slot][0] = values;
    }

    Texts text(int slot) {
        return frame.text(slots[slot].field.name());
    }

    String decode(UTF8String bytes) {
        return pool.get(bytes);
    }

    /** Spark's readers note the file of the row or batch that they have just made ready, as input_file_name() needs. */
    private boolean isInAnotherFile() {
        return byFile && !file.equals(InputFileBlockHolder.getInputFilePath());
    }

    private void noteFile() {
        if (isInAnotherFile()) {
            file = InputFileBlockHolder.getInputFilePath();
            frame.setFile(DataFile.identity(new Path(URI.create(file.toString())).toString()));
        }
    }

    /** Copies the value at one position of a row into one row of a slot. */
    void copy(InternalRow row, int at, int slot, int i) {
        Storage storage = slots[slot].storage;
        if (storage == Storage.STRING) {
            texts[slot][i] = row.isNullAt(at) ? null : pool.get(row.getUTF8String(at));
        } else if (row.isNullAt(at)) {
            numbers[slot][i] = Double.NaN;
        } else if (storage == Storage.VECTOR) {
            copyVector(row.getStruct(at, 4), slots[slot].field, i);
        } else {
            numbers[slot][i] = number(row, at, storage);
        }
    }

    private static double number(InternalRow row, int at, Storage storage) {
        return switch (storage) {
            case FLOAT -> row.getFloat(at);
            case LONG -> (double) row.getLong(at);
            case INT -> row.getInt(at);
            case SHORT -> row.getShort(at);
            case BYTE -> row.getByte(at);
            case BOOLEAN -> row.getBoolean(at) ? 1 : 0;
            case MICROSECONDS -> row.getLong(at) / 1e6;
            default -> row.getDouble(at);
        };
    }

    /** MLlib stores a vector as (0 for sparse or 1 for dense, size, indices, values). */
    private void copyVector(InternalRow vector, Field field, int i) {
        double[][] columns = frame.vectors(field.name());
        boolean sparse = vector.getByte(0) == 0;
        ArrayData values = vector.getArray(3);
        int size = sparse ? vector.getInt(1) : values.numElements();
        if (size != columns.length) {
            throw new InvalidInputException(
                    "The column '%s' has a vector of size %d, where %d is expected. Assemble the same features in every row.",
                    field.name(), size, columns.length);
        }
        ArrayData indices = sparse ? vector.getArray(2) : null;
        for (int k = 0; k < values.numElements(); k++) {
            columns[indices == null ? k : indices.getInt(k)][i] = values.getDouble(k);
        }
    }

    /** Decodes each short text once, in bounded memory. */
    private static final class StringPool {
        private static final int MAX_ENTRIES = 30_000;
        private static final int MAX_BYTES = 200;

        private final Map<UTF8String, String> decoded = new HashMap<>();

        private long hits;

        /** How many texts are still to pass the pool by, because it filled up before it had repaid its cost. */
        private int pause;

        String get(UTF8String bytes) {
            if (pause > 0) {
                pause--;
                return bytes.toString();
            }
            String text = decoded.get(bytes);
            hits += text == null ? 0 : 1;
            if (text == null) {
                text = bytes.toString();
                if (decoded.size() == MAX_ENTRIES) {
                    pause = hits < MAX_ENTRIES ? 30 * MAX_ENTRIES : 0;
                    hits = 0;
                    decoded.clear();
                }
                if (bytes.numBytes() <= MAX_BYTES) {
                    decoded.put(bytes.copy(), text);
                }
            }
            return text;
        }
    }
}
