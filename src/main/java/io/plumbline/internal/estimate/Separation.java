package io.plumbline.internal.estimate;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Names;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.family.Distribution;
import io.plumbline.internal.family.WorkingRows;
import java.io.Serializable;
import java.util.Comparator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * How a step moved the rows. If it took some towards a response at the end of its range, and none anywhere else, then
 * any multiple of it fits better still, and the likelihood has no maximum (Albert and Anderson, 1984).
 */
final class Separation implements Serializable {
    private static final long serialVersionUID = 1L;

    private double towards;
    private double against;

    void add(Distribution distribution, double[] y, WorkingRows working, double[] moves) {
        for (int i = 0; i < moves.length; i++) {
            double gain = distribution.family().side(y[i]) * Math.signum(working.slope()[i]) * moves[i];
            if (gain <= 0) {
                against = Math.max(against, Math.abs(moves[i]));
            } else if (!distribution.link().isSaturated(working.mean()[i])) {
                // A far outlier has arrived long before, and would dwarf all other moves.
                towards = Math.max(towards, gain);
            }
        }
    }

    void merge(Separation other) {
        towards = Math.max(towards, other.towards);
        against = Math.max(against, other.against);
    }

    /** Whether the other rows stayed where they were, but for rounding. */
    boolean isCertain() {
        return towards > 0.01 && against <= 1e-10 * towards;
    }

    /** Enough to explain why the iterations ended. */
    boolean isLikely() {
        return towards > 0.01 && against <= 1e-4 * towards;
    }

    /** Names the columns that carry a step, by how far each moves a typical row. */
    static InvalidInputException error(Layout layout, double[] step, double[] scale) {
        IntToDoubleFunction reach = j -> Math.abs(step[j]) * scale[j];
        double largest =
                IntStream.range(1, step.length).mapToDouble(reach).max().orElse(0);
        String response = layout.recipe().responseNames().get(0);
        if (largest <= 1e-6 * Math.abs(step[0])) {
            return new InvalidInputException(
                    "%s is the same in all usable rows, so the intercept alone separates it, and has no finite estimate. Check the response and any filter.",
                    response);
        }
        return new InvalidInputException(
                "%s is separated by %s: in some rows that predicts it without error, so the estimates would grow without end. Take those terms out, merge their rare levels, or filter those rows out.",
                response,
                Names.list(IntStream.range(1, step.length)
                        .filter(j -> reach.applyAsDouble(j) >= largest / 50)
                        .boxed()
                        .sorted(Comparator.comparingDouble(j -> -reach.applyAsDouble(j)))
                        .map(layout::name)
                        .toList()));
    }
}
