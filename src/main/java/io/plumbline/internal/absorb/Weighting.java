package io.plumbline.internal.absorb;

import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.numeric.Block;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** The columns and the weights of a regression, from a block of rows. */
public interface Weighting extends Serializable {
    /** The rows of {@code [1 X Y]}, which the caller may destroy. */
    Block block(Evaluated rows);

    /** Those of the block; null if all are 1. */
    default double @Nullable [] weights(Evaluated rows) {
        return block(rows).weights();
    }

    /** Least squares with the job's own weights. */
    record Prior() implements Weighting {
        @Override
        public Block block(Evaluated rows) {
            return rows.block();
        }

        @Override
        public double @Nullable [] weights(Evaluated rows) {
            return rows.split().weightsOf(rows.rows());
        }
    }
}
