package io.plumbline.internal.absorb;

import io.plumbline.internal.design.ModelFrame;
import io.plumbline.internal.numeric.Block;
import io.plumbline.internal.numeric.Matrix;
import java.io.Serializable;

/**
 * The effects of the absorbed factors on each column of a block, after the constant.
 *
 * @param shift for each column, what is subtracted first, so that the effects are small; 0 for the constant
 * @param effects level by level, one for each column after the constant
 */
public record Demeaning(double[] shift, double[] effects) implements Serializable {
    public static Demeaning none(double[] shift, int levels) {
        return new Demeaning(shift, new double[Math.multiplyExact(levels, shift.length - 1)]);
    }

    int columns() {
        return shift.length - 1;
    }

    public int levels() {
        return effects.length / columns();
    }

    public double effect(int level, int column) {
        return effects[level * columns() + column - 1];
    }

    /** Leaves what the factors do not explain of a block's columns. */
    public void subtractFrom(Matrix block, ModelFrame rows) {
        new Block(block, rows.rows(), null).subtract(shift);
        int k = columns();
        double[] data = block.data();
        int stride = block.rows();
        for (int[] codes : rows.effects()) {
            for (int i = 0; i < rows.rows(); i++) {
                for (int j = 0, from = codes[i] * k; j < k; j++) {
                    data[(j + 1) * stride + i] -= effects[from + j];
                }
            }
        }
    }

    /** Σ coefficient × effect, for each level. The first coefficient is the constant's, and does not count. */
    public double[] times(double[] coefficients) {
        double[] sums = new double[levels()];
        for (int level = 0; level < sums.length; level++) {
            for (int j = 1; j < coefficients.length; j++) {
                sums[level] += coefficients[j] * effect(level, j);
            }
        }
        return sums;
    }

    /** The same, but for the last column: a start for other weights and another response. */
    public Demeaning withoutLast() {
        double[] others = effects.clone();
        for (int at = columns() - 1; at < others.length; at += columns()) {
            others[at] = 0;
        }
        return new Demeaning(shift, others);
    }
}
