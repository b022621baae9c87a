package io.plumbline.internal.engine.spark;

import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.FrameCodec;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.AbstractList;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.Platform;
import org.jspecify.annotations.Nullable;

/**
 * Frames as they lie in Spark's storage: one array for each, and another for its source.
 *
 * @param source the dataset's columns, if the frames have their {@link Frame#source()}
 */
record KeptFrames(List<Field> fields, @Nullable StructType source) implements Serializable {
    Iterator<byte[][]> encode(Iterator<Frame> frames) {
        FrameCodec codec = new FrameCodec(fields);
        UnsafeProjection own = source == null ? null : UnsafeProjection.create(source);
        return Iterators.map(
                frames,
                frame -> own == null
                        ? new byte[][] {codec.encode(frame)}
                        : new byte[][] {codec.encode(frame), pack(((SourceRows) frame.source()).rows(), own)});
    }

    Iterator<Frame> decode(Iterator<byte[][]> kept) {
        FrameCodec codec = new FrameCodec(fields);
        return Iterators.map(kept, bytes -> {
            Frame frame = codec.decode(bytes[0]);
            if (source != null) {
                frame.setSource(new SourceRows(source, unpack(bytes[1], frame.rows(), source.size())));
            }
            return frame;
        });
    }

    /** Where each row starts and the last one ends, and then the rows, which stay aligned to words. */
    private static byte[] pack(List<InternalRow> rows, UnsafeProjection own) {
        List<byte[]> packed =
                rows.stream().map(row -> own.apply(row).copy().getBytes()).toList();
        int start = Long.BYTES * (rows.size() + 1);
        ByteBuffer out = ByteBuffer.allocate(Math.toIntExact(
                start + packed.stream().mapToLong(row -> row.length).sum()));
        for (byte[] row : packed) {
            out.putLong(start);
            start += row.length;
        }
        out.putLong(start);
        packed.forEach(out::put);
        return out.array();
    }

    /** Most passes want only a few of the rows, so each is found when it is asked for. */
    private static List<InternalRow> unpack(byte[] bytes, int rows, int columns) {
        ByteBuffer starts = ByteBuffer.wrap(bytes);
        return new AbstractList<>() {
            @Override
            public InternalRow get(int index) {
                long start = starts.getLong(Long.BYTES * index);
                UnsafeRow row = new UnsafeRow(columns);
                row.pointTo(bytes, Platform.BYTE_ARRAY_OFFSET + start, (int)
                        (starts.getLong(Long.BYTES * (index + 1)) - start));
                return row;
            }

            @Override
            public int size() {
                return rows;
            }
        };
    }
}
