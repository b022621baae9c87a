package io.plumbline.design;

import io.plumbline.linalg.Blas;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The variables of a design on the usable rows of one frame, as R's {@code model.frame} gives them.
 *
 * @param source for each row, its position in the frame
 * @param numbers for each variable, its columns; none for a factor
 * @param codes for each variable, the position of each row's level; none for a numeric one
 * @param responses less the offset
 * @param offset the sum of the offsets, or null
 */
public record ModelFrame(
        int[] source, double[][][] numbers, int[][] codes, double[][] responses, double @Nullable [] offset) {
    public int rows() {
        return source.length;
    }

    /** Values on the scale of {@link #responses}, back on that of the data. */
    public double[] plusOffset(double[] values) {
        double[] sum = Arrays.copyOf(values, rows());
        if (offset != null) {
            Blas.axpy(sum.length, 1, offset, 0, sum, 0);
        }
        return sum;
    }

    /** The values on these rows, from values on all rows of the frame. */
    public double[] pick(double[] values) {
        return pick(values, source);
    }

    static double[] pick(double[] values, int[] source) {
        if (source.length == 0 || source[source.length - 1] == source.length - 1) {
            return values;
        }
        double[] picked = new double[source.length];
        for (int i = 0; i < picked.length; i++) {
            picked[i] = values[source[i]];
        }
        return picked;
    }
}
