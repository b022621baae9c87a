package io.plumbline.internal.engine.spark;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.jspecify.annotations.Nullable;

/** Rows that a task reads more than once. The first stay in memory, and the rest go to Spark's local disk. */
final class RowBuffer implements AutoCloseable {
    private static final int OBJECT_BYTES = 64;

    private final int fields;
    private final long inMemory;
    private final List<UnsafeRow> first = new ArrayList<>();
    private final List<Closeable> streams = new ArrayList<>();
    private @Nullable File file;
    private @Nullable DataOutputStream spill;
    private long rows;
    private long bytes;

    /** Keeps so many bytes in memory. */
    RowBuffer(int fields, long inMemory) {
        this.inMemory = inMemory;
        this.fields = fields;
    }

    static UnsafeRow decode(byte[] bytes, int fields) {
        UnsafeRow row = new UnsafeRow(fields);
        row.pointTo(bytes, bytes.length);
        return row;
    }

    long rows() {
        return rows;
    }

    long bytes() {
        return bytes;
    }

    /** Copies a row. None may be added after the first read. */
    void add(UnsafeRow row) {
        rows++;
        bytes += row.getSizeInBytes();
        if (bytes + OBJECT_BYTES * rows <= inMemory) {
            first.add(row.copy());
            return;
        }
        try {
            if (spill == null) {
                file = SparkEnv.get()
                        .blockManager()
                        .diskBlockManager()
                        .createTempLocalBlock()
                        ._2();
                spill = new DataOutputStream(new BufferedOutputStream(
                        SparkEnv.get().serializerManager().wrapForEncryption(new FileOutputStream(file))));
                streams.add(spill);
            }
            spill.writeInt(row.getSizeInBytes());
            spill.write(row.getBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Iterator<InternalRow> read() {
        Iterator<InternalRow> held = Iterators.map(first.iterator(), row -> row);
        if (file == null) {
            return held;
        }
        try {
            closeStreams();
            DataInputStream in = new DataInputStream(new BufferedInputStream(
                    SparkEnv.get().serializerManager().wrapForEncryption(new FileInputStream(file))));
            streams.add(in);
            Iterator<InternalRow> spilled =
                    Iterators.map(LongStream.range(first.size(), rows).iterator(), row -> next(in));
            return Iterators.flatMap(List.of(held, spilled).iterator(), part -> part);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private InternalRow next(DataInputStream in) {
        try {
            byte[] row = new byte[in.readInt()];
            in.readFully(row);
            return decode(row, fields);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void closeStreams() throws IOException {
        for (Closeable stream : streams) {
            stream.close();
        }
        streams.clear();
    }

    /** Forgets all rows. The buffer can then be filled again. */
    @Override
    public void close() {
        try {
            closeStreams();
            if (file != null) {
                Files.deleteIfExists(file.toPath());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        first.clear();
        file = null;
        spill = null;
        rows = 0;
        bytes = 0;
    }
}
