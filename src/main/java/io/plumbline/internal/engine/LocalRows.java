package io.plumbline.internal.engine;

import io.plumbline.internal.numeric.Blas;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
    public interface Overflow {
        void add(Total part);

        Iterator<Total> totals();

        /** For rows that are all in memory anyway. */
        static Overflow inMemory() {
            Map<String, Total> totals = new LinkedHashMap<>();
            return new Overflow() {
                @Override
                public void add(Total part) {
                    totals.merge(part.key(), part, (sum, more) -> {
                        Blas.axpy(sum.sum().length, 1, more.sum(), 0, sum.sum(), 0);
                        return sum;
                    });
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
    public Cache cache(List<Field> fields) {
        FrameCodec codec = new FrameCodec(fields);
        List<byte[]> kept = new ArrayList<>();
        return new Cache() {
            @Override
            public <S extends Serializable> S fold(String purpose, Pass<Frame, S> pass) {
                Read read = new Read(purpose, fields, false);
                if (size != Size.SMALL) {
                    return LocalRows.this.fold(read, pass);
                }
                if (kept.isEmpty()) {
                    frames.apply(read).forEachRemaining(frame -> kept.add(codec.encode(frame)));
                }
                return foldFrames(kept.stream().map(codec::decode).iterator(), pass);
            }
        };
    }

    @Override
    public <S extends Serializable> S fold(Read read, Pass<Frame, S> pass) {
        return foldFrames(frames.apply(read), pass);
    }

    private <S extends Serializable> S foldFrames(Iterator<Frame> blocks, Pass<Frame, S> pass) {
        Partition partition = new Partition(0);
        Pass.Task<Frame, S> task = pass.start(partition);
        Overflow spilled = null;
        while (blocks.hasNext()) {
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
