package io.plumbline.internal.run;

import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.design.ModelFrame;
import io.plumbline.internal.design.Period;
import io.plumbline.internal.design.Timeline;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sketches some periods again, without the rows whose level no earlier period has. A model cannot predict those, and
 * they cannot be taken out of a sketch.
 *
 * @param known for each of the periods and each variable, the levels that are known
 */
record KnownLevelsPass(SketchPass pass, Timeline timeline, List<Period> periods, List<List<BitSet>> known)
        implements Pass<Evaluated, Sketches[]> {
    private static final String OTHER = "";

    @Override
    public Task<Evaluated, Sketches[]> start(Partition partition) {
        Function<Frame, @Nullable String[]> foldNames = pass.roles().foldNames();
        Sketches[] sketches = Stream.generate(() -> Sketches.empty(pass.recipe()))
                .limit(periods.size())
                .toArray(Sketches[]::new);
        return Task.of(sketches, block -> {
            @Nullable Period[] ofRow = timeline.periods(block.frame());
            @Nullable String[] labels = new String[ofRow.length];
            ModelFrame rows = block.rows();
            for (int i = 0; i < rows.rows(); i++) {
                Period period = ofRow[rows.source()[i]];
                int k = period == null ? -1 : periods.indexOf(period);
                labels[rows.source()[i]] = k >= 0 && isKnown(rows, i, known.get(k)) ? Integer.toString(k) : OTHER;
            }
            @Nullable String[] folds = foldNames.apply(block.frame());
            rows.by(labels).forEach((label, part) -> {
                if (!label.equals(OTHER)) {
                    pass.add(block.design(), part, block.split(), folds, sketches[Integer.parseInt(label)]);
                }
            });
        });
    }

    private static boolean isKnown(ModelFrame rows, int row, List<BitSet> levels) {
        for (int v = 0; v < rows.codes().length; v++) {
            if (rows.codes()[v].length > 0 && !levels.get(v).get(rows.codes()[v][row])) {
                return false;
            }
        }
        return true;
    }

    @Override
    public Sketches[] merge(Sketches[] first, Sketches[] second) {
        for (int k = 0; k < first.length; k++) {
            first[k].merge(second[k]);
        }
        return first;
    }

    @Override
    public long stateBytes() {
        return pass.stateBytes() * periods.size();
    }
}
