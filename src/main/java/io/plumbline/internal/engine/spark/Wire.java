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
        for (double value : values) {
            putDouble(value);
        }
    }

    public double[] getDoubles() {
        double[] values = new double[getInt()];
        Arrays.setAll(values, i -> getDouble());
        return values;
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
        return new String(getBytes(), UTF_8);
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
