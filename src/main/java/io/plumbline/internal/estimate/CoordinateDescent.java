package io.plumbline.internal.estimate;

import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.Cholesky;
import io.plumbline.internal.numeric.Matrix;
import io.plumbline.internal.numeric.Triangular;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The lasso and the elastic net, by coordinate descent with covariance updates (Friedman, Hastie and Tibshirani, 2010).
 * Each solve starts from the last.
 *
 * <p>Descent finds the active set quickly but then crawls where columns are correlated, so once it has cost as much as
 * a factorization, a Newton step on the active set takes over. A solution is accepted on its optimality conditions.
 */
final class CoordinateDescent {
    private static final double TOLERANCE = 1e-11;
    private static final int ROUNDS = 1_000;

    private final Standardized problem;
    private final int rounds;
    private final Matrix covariance;
    private final double[] correlation;
    private final double responseScale;
    private final double[] beta;
    /** Xᵀ(y − Xβ)/n. */
    private double[] gradient;

    CoordinateDescent(Standardized problem) {
        this(problem, ROUNDS);
    }

    CoordinateDescent(Standardized problem, int rounds) {
        this.problem = problem;
        this.rounds = rounds;
        covariance = problem.x.crossProduct();
        Arrays.setAll(covariance.data(), i -> covariance.data()[i] / problem.weight());
        correlation = Arrays.stream(problem.x.transposeTimes(problem.y))
                .map(value -> value / problem.weight())
                .toArray();
        responseScale = Blas.norm(problem.y) / Math.sqrt(problem.weight());
        beta = new double[correlation.length];
        gradient = correlation.clone();
    }

    /** The smallest λ that zeroes everything. No λ does so for α = 0, which gets that of α = 0.001, as in glmnet. */
    double largestLambda(double alpha) {
        double largest = Arrays.stream(correlation).map(Math::abs).max().orElse(0);
        double lambda = largest / (alpha > 0 ? alpha : 1e-3);
        return alpha > 0 && lambda * alpha < largest ? Math.nextUp(lambda) : lambda;
    }

    List<Double> path(double alpha) {
        return Shrinkage.geometric(largestLambda(alpha), problem.hasMoreRowsThanColumns() ? 1e-4 : 1e-2);
    }

    Candidate solve(double lambda, double alpha) {
        double l1 = lambda * alpha;
        double l2 = lambda * (1 - alpha);
        for (int round = 0; round < rounds && !isOptimal(l1, l2); round++) {
            sweep(IntStream.range(0, beta.length).toArray(), l1, l2);
            int[] active = active();
            boolean settled = false;
            for (int sweep = 0; sweep < 10 + active.length / 4 && !settled; sweep++) {
                settled = sweep(active, l1, l2) <= TOLERANCE / 10 * responseScale;
            }
            if (!settled) {
                newtonStep(l1, l2);
            }
        }
        return problem.candidate(beta, active().length, isOptimal(l1, l2));
    }

    /** The λ at which the lasso's Σ|β| meets a bound, by bisection; 0 if it never does. */
    double lambdaFor(double bound) {
        double low = 0;
        double high = largestLambda(1);
        double negligible = 1e-14 * high;
        while (high - low > negligible) {
            double middle = (low + high) / 2;
            solve(middle, 1);
            if (Arrays.stream(beta).map(Math::abs).sum() > bound) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low == 0 && bound > 0 ? 0 : high;
    }

    private int[] active() {
        return IntStream.range(0, beta.length).filter(j -> beta[j] != 0).toArray();
    }

    /** Minimizes along each coordinate in turn, and returns the largest change in the fit. */
    private double sweep(int[] coordinates, double l1, double l2) {
        double largest = 0;
        for (int j : coordinates) {
            double variance = covariance.get(j, j);
            if (variance > 0) {
                double pull = gradient[j] + variance * beta[j];
                double updated = Math.abs(pull) <= l1 ? 0 : (pull - Math.copySign(l1, pull)) / (variance + l2);
                largest = Math.max(largest, Math.abs(updated - beta[j]) * Math.sqrt(variance));
                move(j, updated);
            }
        }
        return largest;
    }

    /** Goes to the minimum for the present signs, or as far as the first coefficient that would change its sign. */
    private void newtonStep(double l1, double l2) {
        int[] active = active();
        Matrix hessian = covariance.select(active).transpose().select(active);
        for (int k = 0; k < active.length; k++) {
            // The small excess keeps a singular matrix solvable. The step then runs along its null space to a zero.
            hessian.add(k, k, l2 + 1e-12 * hessian.get(k, k));
        }
        Matrix r = Cholesky.factor(hessian);
        double[] step = Triangular.solve(
                r,
                Triangular.solveTransposed(
                        r,
                        Arrays.stream(active)
                                .mapToDouble(j -> violation(j, l1, l2))
                                .toArray()));
        if (!Double.isFinite(Blas.norm(step))) {
            return;
        }
        IntToDoubleFunction reach =
                k -> l1 > 0 && beta[active[k]] * step[k] < 0 ? -beta[active[k]] / step[k] : Double.POSITIVE_INFINITY;
        double length = Math.min(
                1, IntStream.range(0, active.length).mapToDouble(reach).min().orElse(1));
        for (int k = 0; k < active.length; k++) {
            move(active[k], reach.applyAsDouble(k) <= length ? 0 : beta[active[k]] + length * step[k]);
        }
    }

    private void move(int j, double value) {
        Blas.axpy(beta.length, beta[j] - value, covariance.data(), covariance.offset(j), gradient, 0);
        beta[j] = value;
    }

    /** By how much a coordinate misses its Karush-Kuhn-Tucker condition. */
    private double violation(int j, double l1, double l2) {
        return beta[j] == 0
                ? Math.max(0, Math.abs(gradient[j]) - l1)
                : gradient[j] - l2 * beta[j] - Math.copySign(l1, beta[j]);
    }

    /** Checks against a fresh gradient, free of the rounding that updates have gathered. */
    private boolean isOptimal(double l1, double l2) {
        double[] fitted = covariance.times(beta);
        gradient = IntStream.range(0, beta.length)
                .mapToDouble(j -> correlation[j] - fitted[j])
                .toArray();
        return IntStream.range(0, beta.length)
                .allMatch(j ->
                        Math.abs(violation(j, l1, l2)) <= TOLERANCE * responseScale * Math.sqrt(covariance.get(j, j)));
    }
}
