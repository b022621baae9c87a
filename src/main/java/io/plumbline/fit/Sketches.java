package io.plumbline.fit;

import io.plumbline.design.Recipe;
import io.plumbline.error.InvalidInputException;
import io.plumbline.job.Tuning;
import io.plumbline.rows.RowCounts;
import io.plumbline.sketch.Reduction;
import io.plumbline.sketch.Sketch;
import java.io.Serializable;
import java.util.BitSet;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
/**
 * Some training rows, reduced.
 *
 * @param byFold one sketch for each fold that has rows; without folds, one under the empty name
 * @param levels for each variable, the levels that a usable row has
 */
record Sketches(SortedMap<String, Sketch> byFold, RowCounts counts, List<BitSet> levels) implements Serializable {
    static Sketches empty(Recipe recipe) {
        return new Sketches(new TreeMap<>(), new RowCounts(), recipe.variables().stream().map(variable -> new BitSet()).toList());
    }

    Sketch of(String fold, Reduction reduction, int width) {
        Sketch sketch = byFold.computeIfAbsent(fold, name -> reduction.empty(width));
        if (byFold.size() > Tuning.MAX_FOLDS) {
            throw new InvalidInputException("The folds column has more than %d values, which is the limit. Group them, or give folds a count.", Tuning.MAX_FOLDS);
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

    long rows() {
        return byFold.values().stream().mapToLong(Sketch::rows).sum();
    }

    void merge(Sketches other) {
        other.byFold.forEach((fold, sketch) -> of(fold, sketch.reduction(), sketch.width()).merge(sketch));
        counts.merge(other.counts);
        for (int v = 0; v < levels.size(); v++) {
            levels.get(v).or(other.levels.get(v));
        }
    }
}
