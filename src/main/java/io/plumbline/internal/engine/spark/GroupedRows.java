package io.plumbline.internal.engine.spark;

import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.LocalRows;
import io.plumbline.internal.engine.RowTable;
import io.plumbline.internal.engine.Rows;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.apache.commons.collections4.iterators.PeekingIterator;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.apache.spark.util.TaskCompletionListener;

/** Brings each group's rows to one task, which works on them as {@link Rows} of their own, of any size. */
public final class GroupedRows {
    private static final long IN_MEMORY = 16 << 20;
    private static final int RESULTS = 0;
    private static final int ROW_TABLE = 1;

    /**
     * One group.
     *
     * @param key empty for the rows that have none, which are only counted
     * @param table a part of the table of all groups' rows with their results
     */
    public record Group(String key, long size, Rows rows, RowTable table) {}

    /** What is done for each group. */
    public interface Work extends Serializable {
        /** Returns the group's encoded result, and whether what it wrote to its table is to stay. */
        Done on(Group group);
    }

    public record Done(byte[] result, boolean keepsTable) {}

    private final SparkSession spark;
    private final StructType extended;
    private final Checkpoint checkpoint;

    /**
     * Plans the work.
     *
     * @param read all that any pass over a group will need, with the key
     * @param results the columns that the work writes to its table, if any
     */
    public GroupedRows(SparkRows rows, Rows.Read read, Field key, List<Table.Column> results, Work work) {
        spark = rows.data().sparkSession();
        StructType source = rows.data().schema();
        StructType schema = SourceRows.extended(source, results);
        extended = schema;
        Scan.Sorted sorted = rows.scan(read.fields()).sortedBy(key, read.withSource());
        Layout layout = new Layout(
                source,
                schema,
                sorted.schema(),
                sorted.slots(),
                sorted.key(),
                rows.heaps().get(0).share());
        checkpoint =
                new Checkpoint(sorted.rows().mapPartitions(partition -> new Worker(layout, work).items(partition)), 2);
    }

    /** One for each group. */
    public JavaRDD<byte[]> results() {
        return checkpoint.output(RESULTS);
    }

    /** What the groups wrote to their tables. */
    public Dataset<Row> table() {
        int fields = extended.size();
        JavaRDD<InternalRow> rows = checkpoint.output(ROW_TABLE).map(bytes -> RowBuffer.decode(bytes, fields));
        return Internals.dataset(spark, rows.rdd(), extended);
    }

    /** The schemas of a task's rows, and the position of the key in the sorted ones. */
    private record Layout(
            StructType source,
            StructType extended,
            StructType sorted,
            List<FrameReader.Slot> slots,
            int key,
            Rows.Heap heap)
            implements Serializable {}

    /** The groups of one partition, one at a time. */
    private static final class Worker implements RowTable, RowTable.Part {
        private final Layout layout;
        private final Work work;
        private final List<Table.Column> columns;
        private final FrameReader reader;
        private final UnsafeProjection pack;
        private final UnsafeProjection packExtended;
        private final RowBuffer rows;
        private final RowBuffer written;

        Worker(Layout layout, Work work) {
            this.layout = layout;
            this.work = work;
            columns = Cells.columns(layout.source);
            reader = new FrameReader(layout.slots, false);
            pack = UnsafeProjection.create(layout.sorted);
            packExtended = UnsafeProjection.create(layout.extended);
            rows = new RowBuffer(layout.sorted.size(), IN_MEMORY);
            written = new RowBuffer(layout.extended.size(), IN_MEMORY);
            TaskContext.get().addTaskCompletionListener((TaskCompletionListener) context -> clear());
        }

        Iterator<Checkpoint.Item> items(Iterator<InternalRow> sorted) {
            PeekingIterator<InternalRow> rest = new PeekingIterator<>(sorted);
            return Iterators.flatMap(Iterators.whileHasNext(rest, () -> next(rest)), done -> {
                Iterator<Checkpoint.Item> table = Iterators.map(
                        done.keepsTable ? written.read() : Collections.<InternalRow>emptyIterator(),
                        row -> new Checkpoint.Item(ROW_TABLE, ((UnsafeRow) row).getBytes()));
                return Iterators.flatMap(
                        List.of(
                                        List.of(new Checkpoint.Item(RESULTS, done.result))
                                                .iterator(),
                                        table)
                                .iterator(),
                        part -> part);
            });
        }

        private Done next(PeekingIterator<InternalRow> rest) {
            clear();
            UTF8String first = rest.peek().getUTF8String(layout.key);
            UTF8String key = first == null ? null : first.copy();
            long size = 0;
            for (; rest.hasNext() && Objects.equals(key, rest.peek().getUTF8String(layout.key)); size++) {
                InternalRow row = rest.next();
                if (key != null) {
                    rows.add(row instanceof UnsafeRow packed ? packed : pack.apply(row));
                }
            }
            Rows local = new LocalRows(
                    columns, Rows.Size.of((double) rows.bytes()), layout.heap, this::frames, SortedRuns::new);
            return work.on(new Group(Objects.toString(key, ""), size, local, this));
        }

        private Iterator<Frame> frames(Rows.Read read) {
            Iterator<InternalRow> all = rows.read();
            return Iterators.whileHasNext(all, () -> {
                TaskContext.get().killTaskIfInterrupted();
                return read.withSource() ? SourceRows.read(reader, all, layout.source) : reader.read(all, row -> {});
            });
        }

        private void clear() {
            rows.close();
            written.close();
        }

        @Override
        public Writer writer(List<Table.Column> results) {
            return () -> this;
        }

        @Override
        public void write(Frame frame, int row, List<Object> results) {
            written.add(packExtended.apply(SourceRows.extended(frame, row, results)));
        }

        @Override
        public String finish() {
            return "";
        }

        /** There is one attempt, whose rows are in {@code written}. */
        @Override
        public void keep(List<String> parts) {}
    }
}
