package io.plumbline.internal.engine.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Plain values as bytes, for what travels millions of times: {@link Bytes} describes each class anew in each message,
 * which costs far more than a small group's numbers do. These bytes are never stored.
 */
public final class Wire {
    private ByteBuffer buffer;

    /** To write. */
    public Wire() {
        buffer = ByteBuffer.allocate(512);
    }

    /** To read, in the order of writing. */
    public Wire(byte[] bytes) {
        buffer = ByteBuffer.wrap(bytes);
    }

    public byte[] written() {
        return Arrays.copyOf(buffer.array(), buffer.position());
    }

    /** How many bytes have been written, or read. */
    public int position() {
        return buffer.position();
    }

    /** Forgets what was written, and keeps the room. */
    public void clear() {
        buffer.clear();
    }

    public void skip(int bytes) {
        buffer.position(buffer.position() + bytes);
    }

    /** Starts what {@link #getBytes} can read, or {@link #getInt} and {@link #skip} pass over, once it has ended. */
    public int startPart() {
        putInt(0);
        return position();
    }

    public void endPart(int start) {
        buffer.putInt(start - Integer.BYTES, position() - start);
    }

    public void putBoolean(boolean value) {
        room(1).put((byte) (value ? 1 : 0));
    }

    public boolean getBoolean() {
        return buffer.get() != 0;
    }

    public void putInt(int value) {
        room(Integer.BYTES).putInt(value);
    }

    public int getInt() {
        return buffer.getInt();
    }

    public void putLong(long value) {
        room(Long.BYTES).putLong(value);
    }

    public long getLong() {
        return buffer.getLong();
    }

    public void putDouble(double value) {
        room(Double.BYTES).putDouble(value);
    }

    public double getDouble() {
        return buffer.getDouble();
    }

    public void putDoubles(double[] values) {
        putInt(values.length);
        putDoubles(values, 0, values.length);
    }

    public double[] getDoubles() {
        double[] values = new double[getInt()];
        getDoubles(values, 0, values.length);
        return values;
    }

    /** Without their count, which the reader must know. */
    public void putDoubles(double[] values, int from, int count) {
        ByteBuffer out = room(Math.multiplyExact(count, Double.BYTES));
        for (int i = from; i < from + count; i++) {
            out.putDouble(values[i]);
        }
    }

    public void getDoubles(double[] values, int from, int count) {
        for (int i = from; i < from + count; i++) {
            values[i] = buffer.getDouble();
        }
    }

    public void putBytes(byte[] values) {
        putInt(values.length);
        room(values.length).put(values);
    }

    public byte[] getBytes() {
        byte[] values = new byte[getInt()];
        buffer.get(values);
        return values;
    }

    public void putText(String text) {
        putBytes(text.getBytes(UTF_8));
    }

    public String getText() {
        int length = getInt();
        skip(length);
        return new String(buffer.array(), position() - length, length, UTF_8);
    }

    public <T> void putAll(Collection<T> values, Consumer<T> put) {
        putInt(values.size());
        values.forEach(put);
    }

    public <T> List<T> getAll(Supplier<T> get) {
        List<T> values = new ArrayList<>();
        for (int left = getInt(); left > 0; left--) {
            values.add(get.get());
        }
        return values;
    }

    private ByteBuffer room(int bytes) {
        if (buffer.remaining() < bytes) {
            buffer = ByteBuffer.allocate(Math.addExact(buffer.capacity(), Math.max(buffer.capacity() / 2, bytes)))
                    .put(buffer.flip());
        }
        return buffer;
    }
}
