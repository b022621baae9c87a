package io.plumbline.internal.engine.parquet;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.engine.Frame;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** One column's next rows, whatever pages they span. This class knows nulls and encodings; a subclass knows a type. */
abstract class PagedColumn extends FlatVector {
    /** Decodes a page's next values into consecutive rows. */
    private interface Decoder {
        void decode(int from, int count);
    }

    private final ColumnDescriptor column;
    private final int[] present = new int[Frame.CAPACITY];
    private final int[] ids = new int[Frame.CAPACITY];
    private int nulls;
    private int rows;

    private Pages.@Nullable Page page;
    private @Nullable Decoder decoder;
    private int leftInPage;
    private int entries;

    PagedColumn(ColumnDescriptor column, DataType type) {
        super(type);
        this.column = column;
    }

    /** Takes in a chunk's dictionary, whose values are plain. */
    abstract void readDictionary(ByteBuffer in, int count);

    abstract void readPlain(ByteBuffer in, int from, int count);

    /** Fills some rows from the dictionary, by the ids at the same positions. */
    abstract void lookUp(int[] ids, int from, int count);

    /** Fills one row from a rare encoding. */
    abstract void read(ValuesReader in, int row);

    /** Moves values that lie together at {@code from} to the rows where they are present, last first. */
    abstract void spread(int[] present, int from, int count, int values);

    final ColumnDescriptor column() {
        return column;
    }

    final int rows() {
        return rows;
    }

    final void start(Pages pages, ColumnChunkMetaData chunk) {
        pages.start(chunk);
        page = null;
        leftInPage = 0;
        entries = 0;
    }

    /** Replaces the rows by the chunk's next ones. */
    final void advance(Pages pages, int count) throws IOException {
        nulls = 0;
        for (rows = 0; rows < count; ) {
            while (leftInPage == 0) {
                turnTo(pages.next());
            }
            int n = Math.min(leftInPage, count - rows);
            readFromPage(requireNonNull(page), n);
            leftInPage -= n;
            rows += n;
        }
    }

    private void turnTo(Pages.Page next) {
        if (next.isDictionary()) {
            // No entry takes less than four bytes, so a wrong count cannot exhaust the heap.
            Damage.unless(
                    page == null
                            && entries == 0
                            && next.count() <= next.values().remaining() / 4,
                    "a dictionary is misshapen");
            readDictionary(next.values(), next.count());
            entries = next.count();
        } else {
            page = next;
            decoder = null;
            leftInPage = next.count();
        }
    }

    private void readFromPage(Pages.Page current, int count) throws IOException {
        int values = count;
        Runs levels = current.levels();
        if (levels != null && !levels.skips(1, count)) {
            if (nulls == 0) {
                Arrays.fill(present, 0, rows, 1);
            }
            levels.read(present, rows, count);
            values = 0;
            for (int i = rows; i < rows + count; i++) {
                values += present[i];
            }
        } else if (nulls > 0) {
            Arrays.fill(present, rows, rows + count, 1);
        }
        // A page of nulls may have no bytes for a decoder to start from.
        if (values > 0) {
            decoder = decoder == null ? decoder(current) : decoder;
            decoder.decode(rows, values);
        }
        if (values < count) {
            spread(present, rows, count, values);
            nulls += count - values;
        }
    }

    private Decoder decoder(Pages.Page current) throws IOException {
        ByteBuffer in = current.values();
        Encoding encoding = current.encoding();
        if (column.getPrimitiveType().getPrimitiveTypeName() == PrimitiveTypeName.BOOLEAN) {
            Damage.unless(encoding == Encoding.PLAIN || encoding == Encoding.RLE, "a page has an unknown encoding");
            return coded(encoding == Encoding.PLAIN ? Runs.ofBits(in) : new Runs(Pages.take(in, in.getInt()), 1), 2);
        } else if (encoding.usesDictionary()) {
            int width = in.get();
            return coded(new Runs(in, width), entries);
        } else if (encoding == Encoding.PLAIN) {
            return (from, count) -> readPlain(in, from, count);
        }
        ValuesReader reader = encoding.getValuesReader(column, ValuesType.VALUES);
        reader.initFromPage(current.count(), ByteBufferInputStream.wrap(in));
        return (from, count) -> {
            for (int row = from; row < from + count; row++) {
                read(reader, row);
            }
        };
    }

    private Decoder coded(Runs runs, int size) {
        return (from, count) -> {
            runs.read(ids, from, count);
            int outside = 0;
            for (int i = from; i < from + count; i++) {
                outside |= ids[i] | (size - 1 - ids[i]);
            }
            Damage.unless(outside >= 0, "a page refers to a value that its dictionary lacks");
            lookUp(ids, from, count);
        };
    }

    @Override
    public final boolean hasNull() {
        return nulls > 0;
    }

    @Override
    public final int numNulls() {
        return nulls;
    }

    @Override
    public final boolean isNullAt(int row) {
        return nulls > 0 && present[row] == 0;
    }
}
