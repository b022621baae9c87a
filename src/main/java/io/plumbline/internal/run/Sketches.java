package io.plumbline.internal.run;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.design.Draft;
import io.plumbline.internal.design.Folds;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.Recoding;
import io.plumbline.internal.design.RowCounts;
import io.plumbline.internal.engine.spark.Wire;
import io.plumbline.internal.numeric.ColumnMap;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Sketch;
import java.io.Serializable;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Some training rows, reduced. */
final class Sketches implements Serializable {
    private static final long serialVersionUID = 1L;

    private final SortedMap<String, Sketch> byFold = new TreeMap<>();
    private final RowCounts counts = new RowCounts();
    private final List<BitSet> levels;
    private @Nullable String failure;

    private Sketches(List<BitSet> levels) {
        this.levels = levels;
    }

    static Sketches empty(Recipe recipe) {
        return new Sketches(
                recipe.variables().stream().map(variable -> new BitSet()).toList());
    }

    /** One sketch for each fold that has rows; without folds, one under the empty name. */
    SortedMap<String, Sketch> byFold() {
        return byFold;
    }

    RowCounts counts() {
        return counts;
    }

    /** For each variable, the levels that a usable row has. */
    List<BitSet> levels() {
        return levels;
    }

    Sketch of(String fold, Reduction reduction, int width) {
        Sketch sketch = byFold.computeIfAbsent(fold, name -> reduction.empty(width));
        if (byFold.size() > Folds.MAX) {
            throw new InvalidInputException(
                    "The folds column has more than %d values, which is the limit. Group them, or give folds a count.",
                    Folds.MAX);
        }
        return sketch;
    }

    /** Notes the levels that some rows have. */
    void see(int[][] codes) {
        for (int v = 0; v < codes.length; v++) {
            BitSet seen = levels.get(v);
            for (int code : codes[v]) {
                seen.set(code);
            }
        }
    }

    /** Notes that a row was wrong. The first reason stays. */
    void fail(@Nullable String reason) {
        failure = failure == null ? reason : failure;
    }

    @Nullable
    String failure() {
        return failure;
    }

    void requireUsable(Recipe recipe) {
        if (failure != null) {
            throw new InvalidInputException("%s", failure);
        }
        counts.requireTraining(recipe);
    }

    void merge(Sketches other) {
        other.byFold.forEach(
                (fold, sketch) -> of(fold, sketch.reduction(), sketch.width()).merge(sketch));
        counts.merge(other.counts);
        for (int v = 0; v < levels.size(); v++) {
            levels.get(v).or(other.levels.get(v));
        }
        fail(other.failure);
    }

    byte[] encode() {
        Wire out = new Wire();
        out.putAll(levels, seen -> out.putBytes(seen.toByteArray()));
        out.putText(Objects.requireNonNullElse(failure, ""));
        out.putLong(counts.training());
        out.putLong(counts.dropped());
        out.putLong(counts.zeroWeight());
        out.putLong(counts.heldOut());
        out.putAll(byFold.entrySet(), entry -> {
            Sketch.Parts parts = entry.getValue().parts();
            out.putText(entry.getKey());
            out.putText(entry.getValue().reduction().name());
            out.putText(entry.getValue().kernel());
            out.putLong(parts.rows());
            out.putDouble(parts.weight());
            out.putDouble(parts.logWeight());
            out.putDoubles(parts.shift());
            out.putDoubles(parts.upper());
        });
        return out.written();
    }

    static Sketches decode(byte[] bytes) {
        Wire in = new Wire(bytes);
        Sketches sketches = new Sketches(in.getAll(() -> BitSet.valueOf(in.getBytes())));
        String failure = in.getText();
        sketches.fail(failure.isEmpty() ? null : failure);
        sketches.counts.merge(new RowCounts(in.getLong(), in.getLong(), in.getLong(), in.getLong()));
        for (int left = in.getInt(); left > 0; left--) {
            String fold = in.getText();
            Reduction reduction = Reduction.valueOf(in.getText());
            String kernel = in.getText();
            Sketch.Parts parts =
                    new Sketch.Parts(in.getLong(), in.getDouble(), in.getDouble(), in.getDoubles(), in.getDoubles());
            sketches.byFold.put(fold, Sketch.restore(reduction, parts, kernel));
        }
        return sketches;
    }

    /** Just the sketches, with other columns. */
    Sketches mapped(ColumnMap map, Recipe recipe) {
        Sketches mapped = empty(recipe);
        byFold.forEach((fold, sketch) -> mapped.byFold.put(fold, sketch.map(map)));
        return mapped;
    }

    /** Sketches of a saturated design, coded as a fit of just these rows would code them. */
    Feed.Sketched recoded(Draft draft, Recipe recipe, Layout saturated) {
        Layout layout = new Layout(draft.withLevels(recipe, levels));
        return recoded(layout, Recoding.map(saturated, layout));
    }

    Feed.Sketched recoded(Layout layout, ColumnMap map) {
        List<Sketch> coded =
                byFold.values().stream().map(sketch -> sketch.map(map)).toList();
        return new Feed.Sketched(layout, coded, counts, null, Cancellation.of(map, byFold.values(), coded));
    }
}
