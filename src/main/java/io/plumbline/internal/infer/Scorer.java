package io.plumbline.internal.infer;

import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.Block;
import io.plumbline.internal.numeric.Matrix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Applies {@link Estimates} to blocks of rows. */
public final class Scorer {
    private final Estimates estimates;
    private final Matrix block;
    private final int rows;
    private @Nullable Matrix coordinates;

    /** Takes the first rows of a block, and shifts its predictors in place. */
    public Scorer(Estimates estimates, Matrix block, int rows) {
        this.estimates = estimates;
        this.block = block;
        this.rows = rows;
        new Block(block, rows, null).subtract(estimates.shift());
    }

    /** The fitted values, without any offset. */
    public double[] fitted(int response) {
        double[] fitted = aboutCentre(response);
        double centre = estimates.responses().get(response).centre();
        Arrays.setAll(fitted, i -> fitted[i] + centre);
        return fitted;
    }

    public double[] residuals(int response, double[] observed) {
        double[] residuals = aboutCentre(response);
        double centre = estimates.responses().get(response).centre();
        Arrays.setAll(residuals, i -> (observed[i] - centre) - residuals[i]);
        return residuals;
    }

    /** The rows in the basis that made the training rows orthonormal: x R⁻¹. */
    public Matrix coordinates() {
        if (coordinates == null) {
            coordinates = times(block, estimates.root());
        }
        return coordinates;
    }

    /** xᵀ(XᵀWX)⁻¹x: the leverage of a row of weight 1. In a two-stage fit, the second x is the first stage's. */
    double[] leverages(Matrix others) {
        Matrix own = coordinates();
        double[] sums = new double[rows];
        for (int j = 0; j < own.columns(); j++) {
            for (int i = 0; i < rows; i++) {
                sums[i] += own.get(i, j) * others.get(i, j);
            }
        }
        return sums;
    }

    private double[] aboutCentre(int response) {
        double[] coefficients = estimates.responses().get(response).effective();
        double[] sum = new double[rows];
        for (int j = 1; j < coefficients.length; j++) {
            Blas.axpy(rows, coefficients[j], block.data(), block.offset(j), sum, 0);
        }
        return sum;
    }

    private Matrix times(Matrix left, Matrix right) {
        Matrix product = new Matrix(rows, right.columns());
        Blas.multiply(left, rows, right, product);
        return product;
    }
}
