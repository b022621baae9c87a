package io.plumbline.internal.engine.spark;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.Map;
import java.util.WeakHashMap;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/** A value that tasks need. Spark decodes a closure again for each task, so a large value is broadcast instead. */
final class Shared<T extends Serializable> implements Serializable, AutoCloseable {
    private static final long serialVersionUID = 1L;
    private static final int LARGE = 1 << 20;

    /** By the bytes that an executor holds of each broadcast. They are bytes because Kryo cannot build records. */
    private static final Map<byte[], Serializable> DECODED = new WeakHashMap<>();

    private final @Nullable T small;
    private final @Nullable Broadcast<byte[]> large;

    /** The value must be immutable, since the tasks of an executor may share it. */
    public Shared(SparkContext context, T value) {
        byte[] bytes = Bytes.of(value);
        small = bytes.length < LARGE ? value : null;
        large = small != null
                ? null
                : JavaSparkContext.fromSparkContext(context).broadcast(bytes);
    }

    @SuppressWarnings("unchecked") // The bytes are those of a T.
    public T get() {
        if (large == null) {
            return requireNonNull(small);
        }
        byte[] bytes = large.value();
        synchronized (DECODED) {
            return (T) DECODED.computeIfAbsent(bytes, new Bytes<T>()::read);
        }
    }

    @Override
    public void close() {
        if (large != null) {
            large.destroy();
        }
    }
}
