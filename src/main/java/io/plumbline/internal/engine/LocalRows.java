package io.plumbline.internal.engine;

import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Rows that this thread reads, as one partition.
 *
 * @param frames starts a read
 * @param overflow where sums go when there are more than a {@link Partition} holds
 */
public record LocalRows(
        @Override List<Table.Column> columns,
        @Override Size size,
        Function<Read, Iterator<Frame>> frames,
        Supplier<Overflow> overflow)
        implements Rows {
    /** Adds up any number of sums by their keys. */
    public interface Overflow {
        void add(Total part);

        Iterator<Total> totals();
    }

    @Override
    public List<Heap> heaps() {
        return List.of(new Heap(
                "this process",
                Runtime.getRuntime().maxMemory(),
                1,
                true,
                "--executor-memory, or PLUMB_MEMORY for bin/plumb"));
    }

    @Override
    public <S extends Serializable> S fold(Read read, Pass<Frame, S> pass) {
        Partition partition = new Partition(0);
        Pass.Task<Frame, S> task = pass.start(partition);
        Overflow spilled = null;
        for (Iterator<Frame> blocks = frames.apply(read); blocks.hasNext(); ) {
            task.add(blocks.next());
            if (partition.isFull()) {
                spilled = spilled == null ? overflow.get() : spilled;
                partition.drain().forEachRemaining(spilled::add);
            }
        }
        S state = task.finish();
        if (pass.totals().isEmpty()) {
            return state;
        }
        Iterator<Total> totals = partition.drain();
        if (spilled != null) {
            totals.forEachRemaining(spilled::add);
            totals = spilled.totals();
        }
        Pass.Task<Total, S> summing = pass.totals().orElseThrow().start(partition);
        totals.forEachRemaining(summing::add);
        return pass.merge(state, summing.finish());
    }
}
