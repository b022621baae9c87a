package io.plumbline.internal.absorb;

import io.plumbline.internal.design.AbsorbedLevels;
import io.plumbline.internal.design.Effects;
import io.plumbline.internal.design.Levels;
import io.plumbline.internal.design.ModelFrame;
import io.plumbline.internal.numeric.Blas;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The absorbed part of a fit. A row's linear predictor is its demeaned columns times the slopes, plus its levels' values.
 *
 * @param values for each response, one for each level
 * @param leverages null if they were not wanted, or the levels are too many
 */
public record Absorption(
        AbsorbedLevels levels,
        Degrees degrees,
        Demeaning demeaning,
        double[][] values,
        @Nullable Leverages leverages) implements Serializable {

    /** The sum of each row's values. */
    public static double[] sum(double[] byLevel, ModelFrame rows) {
        double[] sums = new double[rows.rows()];
        for (int[] codes : rows.effects()) {
            for (int i = 0; i < sums.length; i++) {
                sums[i] += byLevel[codes[i]];
            }
        }
        return sums;
    }

    /**
     * What the levels add to the columns as they are, and not demeaned. Only sums of effects are determined: the first
     * factor takes the constant, and the first level of each other has 0.
     *
     * @param slopes for each response, over a block's constant and terms
     */
    public Effects effects(List<double[]> slopes) {
        int count = levels.factors().size();
        double[][][] estimates = new double[count][slopes.size()][];
        for (int k = 0; k < slopes.size(); k++) {
            double[] all = values[k].clone();
            Blas.axpy(all.length, -1, demeaning.times(slopes.get(k)), 0, all, 0);
            double constant = -Blas.dot(slopes.get(k), demeaning.shift());
            for (int f = count - 1; f >= 0; f--) {
                int start = levels.starts()[f];
                double moved = f == 0 ? constant : -all[start];
                estimates[f][k] = Arrays.stream(all, start, start + levels.size(f))
                        .map(value -> value + moved)
                        .toArray();
                constant -= moved;
            }
        }
        return new Effects(IntStream.range(0, count)
                .mapToObj(f -> {
                    Levels own = levels.factors().get(f);
                    return new Effects.Factor(
                            own.name(),
                            IntStream.range(0, own.size()).mapToObj(own::label).toList(),
                            estimates[f]);
                })
                .toList());
    }
}
