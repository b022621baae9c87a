package io.plumbline.internal.engine.spark;

import io.plumbline.internal.engine.LocalRows;
import io.plumbline.internal.engine.Total;
import io.plumbline.internal.numeric.Blas;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** A task's sums by key, as sorted runs on its disk, which are merged as they are read. */
final class SortedRuns implements LocalRows.Overflow {
    private static final StructType SCHEMA = new StructType().add("total", DataTypes.BinaryType);

    private final List<RowBuffer> runs = new ArrayList<>();
    private final UnsafeProjection pack = UnsafeProjection.create(SCHEMA);

    /** The next total of a run. */
    private record Head(Total total, int run, Iterator<InternalRow> rest) {}

    @Override
    public void add(Iterator<Total> sums) {
        List<Total> sorted = new ArrayList<>();
        sums.forEachRemaining(sorted::add);
        sorted.sort(Comparator.comparing(Total::key));
        RowBuffer run = new RowBuffer(1, 0);
        runs.add(run);
        for (Total total : sorted) {
            Wire wire = new Wire();
            wire.putText(total.key());
            wire.putDoubles(total.sum());
            run.add(pack.apply(new GenericInternalRow(new Object[] {wire.written()})));
        }
    }

    @Override
    public Iterator<Total> totals() {
        PriorityQueue<Head> heads = new PriorityQueue<>(
                Comparator.comparing((Head head) -> head.total.key()).thenComparingInt(Head::run));
        for (int run = 0; run < runs.size(); run++) {
            advance(heads, run, runs.get(run).read());
        }
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return !heads.isEmpty();
            }

            @Override
            public Total next() {
                Total total = take(heads);
                while (hasNext() && heads.element().total.key().equals(total.key())) {
                    Blas.axpy(total.sum().length, 1, take(heads).sum(), 0, total.sum(), 0);
                }
                return total;
            }
        };
    }

    private static Total take(PriorityQueue<Head> heads) {
        Head head = heads.remove();
        advance(heads, head.run, head.rest);
        return head.total;
    }

    private static void advance(PriorityQueue<Head> heads, int run, Iterator<InternalRow> rest) {
        if (rest.hasNext()) {
            Wire wire = new Wire(rest.next().getBinary(0));
            heads.add(new Head(new Total(wire.getText(), wire.getDoubles()), run, rest));
        }
    }

    @Override
    public void close() {
        runs.forEach(RowBuffer::close);
    }
}
