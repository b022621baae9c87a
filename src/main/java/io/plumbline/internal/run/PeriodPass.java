package io.plumbline.internal.run;

import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.design.Period;
import io.plumbline.internal.design.Split;
import io.plumbline.internal.design.Timeline;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The main pass of a job with a backtest. It finds the last periods as it goes, and keeps their sketches apart. */
record PeriodPass(SketchPass pass, Timeline timeline) implements Pass<Evaluated, Periods> {
    private static final String UNDATED = "0";
    private static final String EARLIER = "1";

    @Override
    public Task<Evaluated, Periods> start(Partition partition) {
        Function<Frame, @Nullable String[]> folds = pass.roles().foldNames();
        Periods periods = new Periods(pass.recipe(), timeline.last());
        return Task.of(periods, block -> {
            @Nullable Period[] ofRow = timeline.periods(block.frame());
            add(block, ofRow, folds.apply(block.frame()), periods);
            Split split = block.split();
            periods.undated().counts().add(split);
            for (int i = 0; i < ofRow.length; i++) {
                if (!split.training()[i] && !split.heldOut()[i] && split.weight(i) != 0) {
                    periods.drop(ofRow[i], 1);
                }
            }
        });
    }

    private void add(Evaluated block, @Nullable Period[] ofRow, @Nullable String[] folds, Periods periods) {
        // The frame's own last periods are found first, or a column of timestamps would cost a sketch for each row.
        TreeMap<Period, String> latest = new TreeMap<>();
        int[] source = block.rows().source();
        for (int k = source.length - 1; k >= 0; k--) {
            Period period = ofRow[source[k]];
            if (period != null && !periods.isPast(period)) {
                latest.put(period, EARLIER);
                if (latest.size() > timeline.last()) {
                    latest.remove(latest.firstKey());
                }
            }
        }
        // The latest first, so that none of them has to make room for another.
        List<Sketches> targets = new ArrayList<>(List.of(periods.undated(), periods.earlier()));
        latest.descendingMap().replaceAll((period, label) -> {
            targets.add(periods.of(period));
            return Integer.toString(targets.size() - 1);
        });
        @Nullable String[] labels = new String[ofRow.length];
        for (int row : source) {
            Period period = ofRow[row];
            labels[row] = period == null ? UNDATED : latest.getOrDefault(period, EARLIER);
        }
        block.rows()
                .by(labels)
                .forEach((label, part) ->
                        pass.add(block.design(), part, block.split(), folds, targets.get(Integer.parseInt(label))));
    }

    @Override
    public Periods merge(Periods first, Periods second) {
        first.merge(second);
        return first;
    }

    @Override
    public long stateBytes() {
        return pass.stateBytes() * (timeline.last() + 2);
    }
}
