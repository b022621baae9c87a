package io.plumbline.internal.numeric;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/**
 * Iterative refinement by the corrected seminormal equations (Björck, 1987): RᵀRδ = XᵀWr, with the right side in twice
 * the working precision. It converges to the exact solution for the data as stored, and needs no Q.
 */
public final class Refinement {
    private static final int MAX_STEPS = 3;
    private static final double NEGLIGIBLE = 1e-17;

    private Refinement() {}

    /**
     * Refines every response's solution.
     *
     * @param pass reads the data, and gives the gradient at each solution
     */
    public static List<Solution> refine(
            LeastSquares fit, Accuracy accuracy, List<Solution> start, Function<List<Solution>, List<Gradient>> pass) {
        List<Solution> solutions = new ArrayList<>(start);
        double[] lastStep = new double[start.size()];
        Arrays.fill(lastStep, Double.POSITIVE_INFINITY);
        boolean settled = false;
        for (int step = 0; step < MAX_STEPS && !settled; step++) {
            List<Gradient> gradients = pass.apply(List.copyOf(solutions));
            settled = true;
            for (int k = 0; k < solutions.size(); k++) {
                Gradient gradient = gradients.get(k);
                double[] inFit = Triangular.solveTransposed(fit.r(), gradient.shifted(fit));
                double length = Blas.norm(inFit);
                // A step that does not shrink is noise, or has overflowed.
                if (length < lastStep[k]) {
                    lastStep[k] = length;
                    Solution before = solutions.get(k);
                    solutions.set(
                            k,
                            before.corrected(
                                    fit,
                                    Triangular.solve(fit.r(), inFit),
                                    residualNorm(fit, before, gradient.rss(), length)));
                    settled &= change(before, solutions.get(k)) * accuracy.contraction() <= NEGLIGIBLE;
                }
            }
        }
        return solutions;
    }

    /** A step removes its own length from the residuals, at a right angle. */
    private static double residualNorm(LeastSquares fit, Solution before, double rss, double step) {
        if (fit.rank() == fit.triangle().rows()) {
            return 0;
        }
        return rss > 1e-280 && Double.isFinite(rss) ? Math.sqrt(Math.max(0, rss - step * step)) : before.residualNorm();
    }

    /** The largest relative change in a coefficient. */
    private static double change(Solution before, Solution after) {
        double largest = 0;
        for (int k = 0; k < before.coefficients().length; k++) {
            double step = Math.abs(
                    after.coefficients()[k].subtract(before.coefficients()[k]).doubleValue());
            largest = Math.max(largest, step == 0 ? 0 : step / Math.abs(after.coefficients()[k].doubleValue()));
        }
        return largest;
    }
}
