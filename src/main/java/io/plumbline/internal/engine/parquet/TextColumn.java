package io.plumbline.internal.engine.parquet;

import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Texts;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Function;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** A column of text, in which a row is a dictionary's id wherever the file has one. */
public final class TextColumn extends PagedColumn {
    private static final int NULL = -1;

    /** Each row's position in the dictionary; or, past its end, in {@link #spelled}. */
    private final int[] ids = new int[Frame.CAPACITY];

    private final UTF8String[] spelled = new UTF8String[Frame.CAPACITY];
    private UTF8String[] dictionary = {};

    /** The entries of the dictionary that some row has needed. */
    private @Nullable String[] decoded = {};

    TextColumn(ColumnDescriptor column) {
        super(column, DataTypes.StringType);
    }

    /** Fills the first rows of a frame's column from some rows of this one. */
    public void copy(int[] rows, int count, Texts target, Function<UTF8String, String> decoder) {
        @Nullable String[] texts = target.values();
        int[] coded = target.codeBy(decoded, decoded.length);
        for (int i = 0; i < count; i++) {
            int id = ids[rows[i]];
            coded[i] = id;
            if (id == NULL) {
                texts[i] = null;
            } else if (id >= decoded.length) {
                texts[i] = decoder.apply(spelled[id - decoded.length]);
            } else {
                String known = decoded[id];
                texts[i] = known != null ? known : decode(id);
            }
        }
    }

    private String decode(int id) {
        String text = dictionary[id].toString();
        decoded[id] = text;
        return text;
    }

    @Override
    void readDictionary(ByteBuffer in, int count) {
        dictionary = new UTF8String[count];
        decoded = new String[count];
        Arrays.setAll(dictionary, id -> next(in));
    }

    /** A copy, since a batch may outlive a page. */
    private static UTF8String next(ByteBuffer in) {
        int length = in.getInt();
        Damage.unless(length >= 0 && length <= in.remaining(), "a page ends too soon");
        byte[] bytes = new byte[length];
        in.get(bytes);
        return UTF8String.fromBytes(bytes);
    }

    @Override
    void readPlain(ByteBuffer in, int from, int count) {
        for (int row = from; row < from + count; row++) {
            spell(row, next(in));
        }
    }

    @Override
    void read(ValuesReader in, int row) {
        spell(row, UTF8String.fromBytes(in.readBytes().getBytes()));
    }

    private void spell(int row, UTF8String text) {
        spelled[row] = text;
        ids[row] = dictionary.length + row;
    }

    @Override
    void lookUp(int[] found, int from, int count) {
        System.arraycopy(found, from, ids, from, count);
    }

    @Override
    void spread(int[] present, int from, int count, int found) {
        for (int row = from + count - 1, next = from + found; row >= next; row--) {
            ids[row] = present[row] == 0 ? NULL : ids[--next];
        }
    }

    @Override
    public @Nullable UTF8String getUTF8String(int row) {
        int id = ids[row];
        return id == NULL ? null : id < dictionary.length ? dictionary[id] : spelled[id - dictionary.length];
    }
}
