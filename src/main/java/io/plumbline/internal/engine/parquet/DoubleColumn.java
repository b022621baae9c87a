package io.plumbline.internal.engine.parquet;

import io.plumbline.internal.engine.Frame;
import java.nio.ByteBuffer;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.spark.sql.types.DataType;

/** A column of any type whose values a double holds exactly. */
final class DoubleColumn extends PagedColumn implements Numbers {
    enum Stored {
        DOUBLE,
        FLOAT,
        INT,
        UNSIGNED_INT,
        /** In an int, of which Spark takes the low bits. */
        SHORT,
        BYTE,
        BOOLEAN
    }

    private final Stored stored;
    private final double[] values = new double[Frame.CAPACITY];

    /** Booleans have no dictionary of their own, and are looked up in this one. */
    private double[] dictionary = {0, 1};

    DoubleColumn(ColumnDescriptor column, DataType type, Stored stored) {
        super(column, type);
        this.stored = stored;
    }

    @Override
    void readDictionary(ByteBuffer in, int count) {
        Damage.unless(stored != Stored.BOOLEAN, "a column of booleans has a dictionary");
        dictionary = new double[count];
        readPlain(in, dictionary, 0, count);
    }

    @Override
    void readPlain(ByteBuffer in, int from, int count) {
        readPlain(in, values, from, count);
    }

    private void readPlain(ByteBuffer in, double[] target, int from, int count) {
        if (stored == Stored.DOUBLE) {
            in.asDoubleBuffer().get(target, from, count);
            in.position(in.position() + Double.BYTES * count);
        } else if (stored == Stored.FLOAT) {
            for (int i = from; i < from + count; i++) {
                target[i] = in.getFloat();
            }
        } else {
            for (int i = from; i < from + count; i++) {
                target[i] = widen(in.getInt());
            }
        }
    }

    private double widen(int value) {
        return switch (stored) {
            case UNSIGNED_INT -> (double) Integer.toUnsignedLong(value);
            case SHORT -> (short) value;
            case BYTE -> (byte) value;
            default -> value;
        };
    }

    @Override
    void lookUp(int[] ids, int from, int count) {
        for (int i = from; i < from + count; i++) {
            values[i] = dictionary[ids[i]];
        }
    }

    @Override
    void read(ValuesReader in, int row) {
        values[row] = switch (stored) {
            case DOUBLE -> in.readDouble();
            case FLOAT -> in.readFloat();
            default -> widen(in.readInteger());
        };
    }

    @Override
    void spread(int[] present, int from, int count, int found) {
        for (int row = from + count - 1, next = from + found; row >= next; row--) {
            values[row] = present[row] == 0 ? Double.NaN : values[--next];
        }
    }

    @Override
    public double[] numbers() {
        return values;
    }

    @Override
    public boolean getBoolean(int row) {
        return values[row] == 1;
    }

    @Override
    public int getInt(int row) {
        return (int) values[row];
    }

    @Override
    public long getLong(int row) {
        return (long) values[row];
    }

    @Override
    public double getDouble(int row) {
        return values[row];
    }
}
