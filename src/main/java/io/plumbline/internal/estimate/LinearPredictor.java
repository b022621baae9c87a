package io.plumbline.internal.estimate;

import io.plumbline.internal.absorb.Absorption;
import io.plumbline.internal.design.DesignBlock;
import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.infer.Estimates;
import io.plumbline.internal.numeric.Blas;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.core.DD;

/**
 * Xβ, as tasks compute it. Vectors run over a block's constant and terms.
 *
 * @param coefficients of which the first is the value at x = shift
 * @param shift 0, but for columns far from zero, whose products would cancel
 * @param effects for each absorbed level
 */
record LinearPredictor(double[] coefficients, double[] shift, double[] effects) implements Serializable {
    /** From coefficients in the original units, followed by any effects. */
    static LinearPredictor of(DD[] coefficients, double[] shift) {
        double[] rounded = Stream.of(coefficients).mapToDouble(DD::doubleValue).toArray();
        DD centre = coefficients[0];
        for (int j = 1; j < shift.length; j++) {
            centre = centre.add(coefficients[j].multiply(shift[j]));
        }
        rounded[0] = centre.doubleValue();
        return new LinearPredictor(
                Arrays.copyOf(rounded, shift.length), shift, Arrays.copyOfRange(rounded, shift.length, rounded.length));
    }

    /** The shift that suits a design. */
    static double[] shift(Estimates design) {
        return IntStream.range(0, design.width())
                .mapToDouble(j -> Math.abs(design.shift()[j]) > 16 * design.scale()[j] ? design.shift()[j] : 0)
                .toArray();
    }

    double[] on(DesignBlock block) {
        double[] sums = block.times(coefficients, shift);
        if (effects.length > 0) {
            Blas.axpy(sums.length, 1, Absorption.sum(effects, block.rows()), 0, sums, 0);
        }
        return sums;
    }

    /** η, with the offset. */
    double[] eta(Evaluated block) {
        return block.rows().plusOffset(on(new DesignBlock(block, true)));
    }
}
