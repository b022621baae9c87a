package io.plumbline.internal.engine;

import io.plumbline.internal.numeric.Blas;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Rows that this thread reads, as one partition.
 *
 * @param heap of this process, which other tasks may share
 * @param frames starts a read
 * @param overflow where sums go when there are more than a {@link Partition} holds
 */
public record LocalRows(
        @Override List<Table.Column> columns,
        @Override Size size,
        Heap heap,
        Function<Read, Iterator<Frame>> frames,
        Supplier<Overflow> overflow)
        implements Rows {
    /** Adds up any number of sums by their keys. */
    public interface Overflow extends AutoCloseable {
        void add(Iterator<Total> sums);

        /** In the order of their keys, as often as they are wanted. */
        Iterator<Total> totals();

        @Override
        default void close() {}

        /** For rows that are all in memory anyway. */
        static Overflow inMemory() {
            Map<String, Total> totals = new TreeMap<>();
            return new Overflow() {
                @Override
                public void add(Iterator<Total> sums) {
                    sums.forEachRemaining(part -> totals.merge(part.key(), part, (sum, more) -> {
                        Blas.axpy(sum.sum().length, 1, more.sum(), 0, sum.sum(), 0);
                        return sum;
                    }));
                }

                @Override
                public Iterator<Total> totals() {
                    return totals.values().iterator();
                }
            };
        }
    }

    @Override
    public List<Heap> heaps() {
        return List.of(heap);
    }

    /** Rows that are not small are on a task's disk already, and stay there. */
    @Override
    public Optional<Cache> cache(Reuse reuse) {
        if (!reuse.many() || size != Size.SMALL) {
            return Optional.empty();
        }
        FrameCodec codec = new FrameCodec(reuse.fields());
        List<byte[]> kept = new ArrayList<>();
        return Optional.of(new Cache() {
            @Override
            public <S extends Serializable> S fold(Read read, Pass<Frame, S> pass) {
                if (read.withSource()) {
                    return LocalRows.this.fold(read, pass);
                }
                if (kept.isEmpty()) {
                    frames.apply(new Read(read.purpose(), reuse.fields(), false))
                            .forEachRemaining(frame -> kept.add(codec.encode(frame)));
                }
                return foldFrames(kept.stream().map(codec::decode).iterator(), pass);
            }
        });
    }

    @Override
    public <S extends Serializable> S fold(Read read, Pass<Frame, S> pass) {
        return foldFrames(frames.apply(read), pass);
    }

    private <S extends Serializable> S foldFrames(Iterator<Frame> blocks, Pass<Frame, S> pass) {
        Partition partition = new Partition(0);
        Pass.Task<Frame, S> task = pass.start(partition);
        Overflow spilled = null;
        try {
            while (blocks.hasNext()) {
                task.add(blocks.next());
                if (partition.isFull()) {
                    spilled = spilled == null ? overflow.get() : spilled;
                    spilled.add(partition.drain());
                }
            }
            S state = task.finish();
            if (pass.totals().isEmpty()) {
                return state;
            }
            Overflow sums = spilled == null ? Overflow.inMemory() : spilled;
            sums.add(partition.drain());
            S summed = pass.merge(state, foldTotals(sums, pass.totals().orElseThrow()));
            return pass.totalsInOrder(summed)
                    .map(ordered -> pass.merge(summed, foldTotals(sums, ordered)))
                    .orElse(summed);
        } finally {
            if (spilled != null) {
                spilled.close();
            }
        }
    }

    private static <S extends Serializable> S foldTotals(Overflow sums, Pass<Total, S> pass) {
        Pass.Task<Total, S> task = pass.start(new Partition(0));
        sums.totals().forEachRemaining(task::add);
        return task.finish();
    }
}
