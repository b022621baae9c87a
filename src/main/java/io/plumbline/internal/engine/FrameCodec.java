package io.plumbline.internal.engine;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Frames as bytes, to be kept between passes. Text is stored once for each frame that has it. For one thread. */
public final class FrameCodec {
    private final List<Field> fields;
    private @Nullable Frame decoded;

    public FrameCodec(List<Field> fields) {
        this.fields = fields;
    }

    public byte[] encode(Frame frame) {
        int rows = frame.rows();
        List<Dictionary> texts = new ArrayList<>();
        List<double[]> numbers = new ArrayList<>();
        for (Field field : fields) {
            if (field.kind() == Kind.TEXT) {
                texts.add(Dictionary.of(frame.texts(field.name()), rows));
            } else {
                Collections.addAll(numbers, frame.vectors(field.name()));
            }
        }
        long size = Long.BYTES
                + (long) Double.BYTES * rows * numbers.size()
                + texts.stream().mapToLong(Dictionary::bytes).sum();
        byte[] bytes = new byte[Math.toIntExact(size)];
        ByteBuffer out = wrap(bytes);
        DoubleBuffer doubles = out.putLong(rows).asDoubleBuffer();
        numbers.forEach(column -> doubles.put(column, 0, rows));
        out.position(out.position() + Double.BYTES * doubles.position());
        texts.forEach(text -> text.write(out));
        return bytes;
    }

    /** The frame, which the next call overwrites. */
    public Frame decode(byte[] bytes) {
        if (decoded == null) {
            decoded = new Frame(fields);
        }
        ByteBuffer in = wrap(bytes);
        int rows = (int) in.getLong();
        DoubleBuffer doubles = in.asDoubleBuffer();
        for (Field field : fields) {
            if (field.kind() != Kind.TEXT) {
                for (double[] column : decoded.vectors(field.name())) {
                    doubles.get(column, 0, rows);
                }
            }
        }
        in.position(in.position() + Double.BYTES * doubles.position());
        for (Field field : fields) {
            if (field.kind() == Kind.TEXT) {
                Dictionary.read(in, decoded.texts(field.name()), rows);
            }
        }
        decoded.setRows(rows);
        return decoded;
    }

    private static ByteBuffer wrap(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** A column's distinct values, and each row's position among them, from 1; 0 stands for null. */
    private record Dictionary(Collection<String> values, short[] codes) {
        static Dictionary of(@Nullable String[] column, int rows) {
            Map<String, Integer> positions = new LinkedHashMap<>();
            short[] codes = new short[rows];
            for (int i = 0; i < rows; i++) {
                String value = column[i];
                if (value != null) {
                    codes[i] = positions
                            .computeIfAbsent(value, absent -> positions.size() + 1)
                            .shortValue();
                }
            }
            return new Dictionary(positions.keySet(), codes);
        }

        long bytes() {
            return Integer.BYTES
                    + (long) Short.BYTES * codes.length
                    + values.stream()
                            .mapToLong(value -> Integer.BYTES + (long) Character.BYTES * value.length())
                            .sum();
        }

        /** As chars and not UTF-8, which would lose half of a surrogate pair. */
        void write(ByteBuffer out) {
            out.putInt(values.size());
            for (String value : values) {
                out.putInt(value.length());
                for (int i = 0; i < value.length(); i++) {
                    out.putChar(value.charAt(i));
                }
            }
            for (short code : codes) {
                out.putShort(code);
            }
        }

        static void read(ByteBuffer in, @Nullable String[] column, int rows) {
            @Nullable String[] values = new String[in.getInt() + 1];
            for (int k = 1; k < values.length; k++) {
                char[] chars = new char[in.getInt()];
                for (int i = 0; i < chars.length; i++) {
                    chars[i] = in.getChar();
                }
                values[k] = new String(chars);
            }
            for (int i = 0; i < rows; i++) {
                column[i] = values[in.getShort()];
            }
        }
    }
}
