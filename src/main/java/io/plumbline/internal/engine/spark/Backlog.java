package io.plumbline.internal.engine.spark;

import java.util.Collections;
import java.util.Iterator;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** Messages that a task has no room for yet, in order on its disk. It costs nothing while there are none. */
public final class Backlog {
    private record Store(RowBuffer rows, UnsafeProjection pack) {}

    private @Nullable Store store;

    public void add(byte[] message) {
        if (store == null) {
            RowBuffer rows = new RowBuffer(1, 0);
            TaskContext.get().addTaskCompletionListener((TaskCompletionListener) context -> rows.close());
            store = new Store(rows, UnsafeProjection.create(new StructType().add("message", DataTypes.BinaryType)));
        }
        store.rows.add(store.pack.apply(new GenericInternalRow(new Object[] {message})));
    }

    /** Takes out all messages so far. Their file goes once they have been read. */
    public Iterator<byte[]> drain() {
        if (store == null) {
            return Collections.emptyIterator();
        }
        RowBuffer rows = store.rows;
        store = null;
        return Iterators.thenRun(Iterators.map(rows.read(), row -> row.getBinary(0)), rows::close);
    }

    public boolean isEmpty() {
        return store == null;
    }
}
