package io.plumbline.internal.engine.parquet;

import io.plumbline.internal.engine.Frame;
import java.nio.ByteBuffer;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/** A column of 64-bit whole numbers, or of timestamps as microseconds. A filter needs all their digits. */
final class LongColumn extends PagedColumn implements Numbers {
    enum Stored {
        LONG,
        MILLISECONDS,
        /** Nanoseconds into a Julian day, and that day. */
        INT96
    }

    private final Stored stored;
    private final long[] values = new long[Frame.CAPACITY];
    private final double[] numbers = new double[Frame.CAPACITY];
    private long[] dictionary = {};

    LongColumn(ColumnDescriptor column, DataType type, Stored stored) {
        super(column, type);
        this.stored = stored;
    }

    @Override
    void readDictionary(ByteBuffer in, int count) {
        dictionary = new long[count];
        readPlain(in, dictionary, 0, count);
    }

    @Override
    void readPlain(ByteBuffer in, int from, int count) {
        readPlain(in, values, from, count);
    }

    private void readPlain(ByteBuffer in, long[] target, int from, int count) {
        if (stored == Stored.LONG) {
            in.asLongBuffer().get(target, from, count);
            in.position(in.position() + Long.BYTES * count);
            return;
        }
        for (int i = from; i < from + count; i++) {
            long first = in.getLong();
            target[i] = stored == Stored.INT96 ? DateTimeUtils.fromJulianDay(in.getInt(), first) : scaled(first);
        }
    }

    private long scaled(long value) {
        return stored == Stored.MILLISECONDS ? Math.multiplyExact(value, 1000) : value;
    }

    @Override
    void lookUp(int[] ids, int from, int count) {
        for (int i = from; i < from + count; i++) {
            values[i] = dictionary[ids[i]];
        }
    }

    @Override
    void read(ValuesReader in, int row) {
        values[row] = scaled(in.readLong());
    }

    @Override
    void spread(int[] present, int from, int count, int found) {
        for (int row = from + count - 1, next = from + found; row >= next; row--) {
            values[row] = present[row] == 0 ? 0 : values[--next];
        }
    }

    @Override
    public double[] numbers() {
        double unit = type.equals(DataTypes.LongType) ? 1 : 1e6;
        for (int row = 0; row < rows(); row++) {
            numbers[row] = isNullAt(row) ? Double.NaN : (double) values[row] / unit;
        }
        return numbers;
    }

    @Override
    public long getLong(int row) {
        return values[row];
    }
}
