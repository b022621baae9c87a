package io.plumbline.internal.design;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one frame by their role.
 *
 * @param weights for all rows of the frame, or null if there are none
 */
public record Split(boolean[] training, boolean[] heldOut, double @Nullable [] weights) {
    /** The weights of some evaluated rows, or null if there are none. */
    public double @Nullable [] weightsOf(ModelFrame rows) {
        return weights == null ? null : rows.pick(weights);
    }

    /** The weights of some evaluated rows, which are all 1 if there are none. */
    public double[] explicitWeightsOf(ModelFrame rows) {
        return Arrays.stream(rows.source()).mapToDouble(this::weight).toArray();
    }

    public double weight(int row) {
        return weights == null ? 1 : weights[row];
    }
}
