package io.plumbline.internal.run;

import io.plumbline.internal.infer.Ols;
import io.plumbline.internal.numeric.Accuracy;
import io.plumbline.internal.numeric.ColumnMap;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Sketch;
import java.util.Collection;

/**
 * The digits that cross-products lose when they are recoded. A contrast that is constant but for a rare level is a small
 * difference of large cross-products, and the estimate of a fit's accuracy sees only the difference.
 *
 * @param factor how many times smaller than its parts a recoded sum of squares is, at most
 */
record Cancellation(double factor) {
    static final Cancellation NONE = new Cancellation(1);

    /** An estimate of accuracy has this much to spare. */
    private static final double HARMLESS = 10;

    /** That of the sum of some sketches, given before and after a map. */
    static Cancellation of(ColumnMap map, Collection<Sketch> before, Collection<Sketch> after) {
        if (before.stream().noneMatch(sketch -> sketch.reduction() == Reduction.GRAM)
                || map.columns().stream().allMatch(column -> column.sources().length < 2)) {
            return NONE;
        }
        double[] sources = squares(before);
        double[] left = squares(after);
        double factor = 1;
        for (int j = 0; j < left.length; j++) {
            ColumnMap.Combination column = map.columns().get(j);
            double parts = 0;
            for (int k = 0; k < column.sources().length; k++) {
                parts += column.weights()[k] * column.weights()[k] * sources[column.sources()[k]];
            }
            if (parts > factor * left[j]) {
                factor = parts / left[j];
            }
        }
        return new Cancellation(factor);
    }

    /** Each shifted column's sum of squares. */
    private static double[] squares(Collection<Sketch> sketches) {
        double[] unit = new double[sketches.iterator().next().width()];
        double[] squares = new double[unit.length];
        for (int j = 0; j < unit.length; j++) {
            unit[j] = 1;
            for (Sketch sketch : sketches) {
                squares[j] += sketch.sumOfSquares(unit);
            }
            unit[j] = 0;
        }
        return squares;
    }

    boolean matters() {
        return factor > HARMLESS;
    }

    /** A fit of the recoded sketch, whose accuracy counts this loss too. */
    Ols charge(Ols ols) {
        if (!matters()) {
            return ols;
        }
        Accuracy seen = ols.accuracy();
        return new Ols(
                ols.layout(),
                ols.sketch(),
                ols.squares(),
                new Accuracy(
                        seen.condition(),
                        Math.min(1, factor * seen.contraction()),
                        factor * seen.error(),
                        seen.rankIsCertain()),
                ols.solutions(),
                ols.frequency(),
                ols.absorbed());
    }
}
