package io.plumbline.internal.infer;

import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.engine.Total;
import java.io.Serializable;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An analysis of sums by time: it counts the distinct times, and then folds their sums in order, wherever they are.
 *
 * @param <W> its statistic
 */
interface SeriesAnalysis<W extends Windows<W>> extends Analysis<SeriesAnalysis.Series<W>> {
    /** So many times; and their stretch, once they have been put in order. */
    record Series<W extends Windows<W>>(
            long times, @Nullable W stretch) implements Serializable {
        Series<W> plus(Series<W> later) {
            if (stretch != null && later.stretch != null) {
                stretch.append(later.stretch);
            }
            return new Series<>(times + later.times, stretch == null ? later.stretch : stretch);
        }
    }

    Field time();

    /** The length of a sum. */
    int length();

    void addRow(Scored rows, int row, double[] sum);

    /** A stretch with nothing in it, of a series of so many times. */
    W empty(long times);

    /** Says what the whole series shows. */
    void report(W series, long times, Findings findings);

    @Override
    default Task<ScoredFrame, Series<W>> start(Partition partition) {
        return Task.of(new Series<W>(0, null), block -> {
            Scored rows = block.training();
            double[] times = block.frame().numbers(time().name());
            for (int i = 0; i < rows.size(); i++) {
                double time = times[rows.source(i)];
                if (!Double.isNaN(time)) {
                    addRow(rows, i, partition.sum(sortable(time), length()));
                }
            }
        });
    }

    /** Text that sorts as the numbers do. */
    private static String sortable(double time) {
        long bits = Double.doubleToLongBits(time + 0.0);
        return HexFormat.of().toHexDigits(bits < 0 ? ~bits : bits ^ Long.MIN_VALUE);
    }

    @Override
    default Series<W> merge(Series<W> first, Series<W> second) {
        return first.plus(second);
    }

    @Override
    default Optional<Pass<Total, Series<W>>> totals() {
        return Optional.of(new Counting<>());
    }

    @Override
    default Optional<Pass<Total, Series<W>>> totalsInOrder(Series<W> counted) {
        return Optional.of(new Folding<>(this, counted.times));
    }

    @Override
    default void report(Series<W> series, Findings findings) {
        W whole = empty(series.times);
        whole.pad(length());
        Optional.ofNullable(series.stretch).ifPresent(whole::append);
        whole.pad(length());
        report(whole, series.times, findings);
    }

    record Counting<W extends Windows<W>>() implements Pass<Total, Series<W>> {
        @Override
        public Task<Total, Series<W>> start(Partition partition) {
            return new Task<>() {
                private long times;

                @Override
                public void add(Total total) {
                    times++;
                }

                @Override
                public Series<W> finish() {
                    return new Series<>(times, null);
                }
            };
        }

        @Override
        public Series<W> merge(Series<W> first, Series<W> second) {
            return first.plus(second);
        }
    }

    record Folding<W extends Windows<W>>(SeriesAnalysis<W> analysis, long times) implements Pass<Total, Series<W>> {
        @Override
        public Task<Total, Series<W>> start(Partition partition) {
            W stretch = analysis.empty(times);
            return Task.of(new Series<>(0, stretch), total -> stretch.add(total.sum()));
        }

        @Override
        public Series<W> merge(Series<W> first, Series<W> second) {
            return first.plus(second);
        }
    }
}
