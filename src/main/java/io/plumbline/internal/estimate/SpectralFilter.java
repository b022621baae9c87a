package io.plumbline.internal.estimate;

import io.plumbline.internal.numeric.Svd;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** Ridge and principal components regression: each keeps some share of the response along each singular direction. */
final class SpectralFilter {
    private final Standardized problem;
    private final Svd svd;
    private final double[] coordinates;
    private final int rank;

    SpectralFilter(Standardized problem) {
        this.problem = problem;
        svd = Svd.of(problem.x);
        coordinates = svd.u().transposeTimes(problem.y);
        rank = problem.rank(svd.values());
    }

    int rank() {
        return rank;
    }

    /** From a λ that leaves a hundredth of the strongest direction to one that takes a hundredth from the weakest. */
    List<Double> ridgePath() {
        if (rank == 0) {
            return List.of(0.0);
        }
        double[] values = svd.values();
        return Shrinkage.geometric(100 * values[0] * values[0], Math.pow(values[rank - 1] / values[0], 2) / 1e4);
    }

    Candidate ridge(double lambda) {
        return filtered(k -> 1 / (1 + lambda / svd.values()[k] / svd.values()[k]));
    }

    Candidate components(int count) {
        return filtered(k -> k < count ? 1 : 0);
    }

    private Candidate filtered(IntToDoubleFunction share) {
        double[] kept = new double[coordinates.length];
        double df = 0;
        for (int k = 0; k < rank; k++) {
            kept[k] = share.applyAsDouble(k) * coordinates[k] / svd.values()[k];
            df += share.applyAsDouble(k);
        }
        return problem.candidate(svd.v().times(kept), df, true);
    }
}
