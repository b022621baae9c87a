package io.plumbline.internal.numeric;

import java.util.Arrays;

/** The pseudo-inverse solution: of all least squares solutions, the shortest in the original units. */
public final class MinimumNorm {
    private final Matrix basis;
    private final boolean spansNullSpace;

    /** Finds an orthonormal basis, by SVD, of the null space or of the row space, whichever is the smaller. */
    public MinimumNorm(LeastSquares fit) {
        Matrix nullSpace = fit.nullSpace();
        double[] shift = fit.triangle().shift();
        for (int a = 0; a < nullSpace.columns(); a++) {
            nullSpace.add(0, a, -Blas.dot(nullSpace.rows(), nullSpace.data(), nullSpace.offset(a), shift, 0));
        }
        spansNullSpace = nullSpace.columns() <= fit.rank();
        basis = Svd.of(spansNullSpace ? nullSpace : rowSpace(fit, nullSpace)).u();
    }

    private static Matrix rowSpace(LeastSquares fit, Matrix nullSpace) {
        int[] kept = fit.kept();
        int[] aliased = fit.aliased();
        Matrix space = new Matrix(fit.predictors(), kept.length);
        for (int k = 0; k < kept.length; k++) {
            space.set(kept[k], k, 1);
            for (int a = 0; a < aliased.length; a++) {
                space.set(aliased[a], k, -nullSpace.get(kept[k], a));
            }
        }
        return space;
    }

    /** The shortest solution with the same fitted values as the given one, which has a value for every predictor. */
    public double[] shortest(double[] solution) {
        double[] projection = basis.times(basis.transposeTimes(solution));
        if (spansNullSpace) {
            Arrays.setAll(projection, j -> solution[j] - projection[j]);
        }
        return projection;
    }
}
