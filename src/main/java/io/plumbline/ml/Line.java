package io.plumbline.ml;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.numeric.Blas;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;

/**
 * The estimates as MLlib has them.
 *
 * @param hasOffset whether the formula has one. That of {@code offsetCol} is 0 for a lone vector, as in MLlib
 */
record Line(Vector slopes, double intercept, boolean hasOffset, boolean absorbs) {
    static Line of(FittedStage stage) {
        Coefficients coefficients = new Coefficients(stage.model());
        int ofColumn = stage.job().offsetColumn().isEmpty() ? 0 : 1;
        return new Line(
                coefficients.slopes(), coefficients.intercept(), stage.offsets().size() > ofColumn, stage.absorbs());
    }

    double at(Vector features) {
        if (hasOffset) {
            throw new InvalidInputException("A vector has no place for the formula's offset. Use transform.");
        }
        if (absorbs) {
            throw new InvalidInputException("A vector has no place for the formula's absorbed effects. Use transform.");
        }
        if (features.size() != slopes.size()) {
            throw new InvalidInputException(
                    "The vector has size %d, where %d is expected. Assemble the same features as for training.",
                    features.size(), slopes.size());
        }
        return dot(features, slopes.toArray()) + intercept;
    }

    /** Not MLlib's, which looks for a native library and emulates FMA where the processor has none. */
    private static double dot(Vector features, double[] slopes) {
        if (!(features instanceof SparseVector sparse)) {
            return Blas.dot(features.toArray(), slopes);
        }
        double sum = 0;
        for (int k = 0; k < sparse.indices().length; k++) {
            sum += sparse.values()[k] * slopes[sparse.indices()[k]];
        }
        return sum;
    }
}
