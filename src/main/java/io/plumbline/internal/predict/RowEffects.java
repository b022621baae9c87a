package io.plumbline.internal.predict;

import io.plumbline.internal.design.Effects;
import io.plumbline.internal.design.KeyReader;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.function.UnseenLevels;
import io.plumbline.internal.engine.Frame;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Looks up the absorbed effects of one row after another. For one thread. */
public final class RowEffects {
    private final List<KeyReader> readers;
    private final List<Effects.Factor> factors;
    private final List<Map<String, Integer>> positions = new ArrayList<>();
    private final UnseenLevels unseen;
    private final int[] levels;

    public RowEffects(Recipe recipe, Effects effects, UnseenLevels unseen) {
        this.unseen = unseen;
        readers = KeyReader.of(recipe, recipe.binder(unseen));
        factors = effects.factors();
        levels = new int[readers.size()];
        for (Effects.Factor factor : factors) {
            Map<String, Integer> known = new HashMap<>(2 * factor.levels().size());
            IntStream.range(0, factor.levels().size())
                    .forEach(k -> known.put(factor.levels().get(k), k));
            positions.add(known);
        }
    }

    /** Takes the first row of a frame, and tells whether it has an effect of every factor. */
    boolean moveTo(Frame frame) {
        return levels.length == 0 || moveTo(keys(frame), 0);
    }

    /** The first response's sum for each wanted row. A row that lacks an effect is no longer wanted. */
    public double[] sums(Frame frame, boolean[] wanted) {
        List<KeyReader.Keys> keys = keys(frame);
        double[] sums = new double[frame.rows()];
        for (int i = 0; i < sums.length; i++) {
            wanted[i] = wanted[i] && moveTo(keys, i);
            sums[i] = wanted[i] ? sum(0) : Double.NaN;
        }
        return sums;
    }

    private List<KeyReader.Keys> keys(Frame frame) {
        return readers.stream().map(reader -> reader.read(frame)).toList();
    }

    private boolean moveTo(List<KeyReader.Keys> keys, int row) {
        for (int f = 0; f < levels.length; f++) {
            KeyReader reader = readers.get(f);
            String label = reader.label(keys.get(f), row);
            if (label == null) {
                return false;
            }
            levels[f] = positions.get(f).getOrDefault(label, -1);
            if (levels[f] < 0) {
                unseen.found(reader.name(), label, Effects.KNOWN);
                return false;
            }
        }
        return true;
    }

    double sum(int response) {
        double sum = 0;
        for (int f = 0; f < levels.length; f++) {
            sum += factors.get(f).estimates()[response][levels[f]];
        }
        return sum;
    }
}
