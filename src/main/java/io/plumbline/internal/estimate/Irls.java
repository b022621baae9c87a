package io.plumbline.internal.estimate;

import static java.util.Objects.requireNonNull;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.family.Distribution;
import io.plumbline.internal.infer.Estimates;
import io.plumbline.internal.infer.Ols;
import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.LeastSquares;
import java.util.Collections;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.numbers.core.DD;
import org.jspecify.annotations.Nullable;

/**
 * Iteratively reweighted least squares (Nelder and Wedderburn, 1972), with a step halved where it would raise the
 * deviance or leave the family's range. Each regression is of the working residuals, and so gives the step and not the
 * coefficients: like iterative refinement, that removes the rounding errors of the earlier ones.
 */
final class Irls {
    /** It stops when the step explains this share of the working residuals' length (Bates and Watts, 1981). */
    static final double TOLERANCE = 1e-9;

    /** Steps before this one still move all rows, separated or not. */
    private static final int WATCHED_FROM = 4;

    /**
     * The maximum of the likelihood.
     *
     * @param coefficients of a block's constant and terms; 0 where aliased
     * @param working the last weighted regression, whose inverse cross-products are the covariance
     * @param noise the rounding error of the deviance's square root
     */
    record Maximum(
            Distribution distribution,
            DD[] coefficients,
            LinearPredictor predictor,
            Ols working,
            double deviance,
            double noise,
            int iterations) {}

    /** The weighted means of the response and the offset, and the sum of the weights. */
    record Means(double response, double offset, double weight) {}

    private final Problem problem;
    private final Layout layout;
    private final int rank;
    private final int limit;
    private final double[] shift;
    private final double[] scale;
    private @Nullable Means means;
    private int iterations;

    /** For the model of which {@code linear} is the least squares fit. That tells its rank, whatever the weights become. */
    Irls(Problem problem, Ols linear, int limit) {
        this.problem = problem;
        this.limit = limit;
        Recipe recipe = linear.layout().recipe();
        layout = new Layout(recipe.reduced(recipe.intercept(), recipe.terms()));
        rank = linear.rank();
        Estimates design = linear.estimates();
        shift = LinearPredictor.shift(design);
        scale = design.scale();
    }

    /** Known once a fit has started from the responses. */
    Means means() {
        return requireNonNull(means);
    }

    /** Starts from the responses, as R does. */
    Maximum fit(Distribution distribution) {
        Weighted first = weighted(distribution, null, null);
        IrlsPass.Sums sums = first.sums;
        means = new Means(sums.response / sums.weight, sums.offset / sums.weight, sums.weight);
        DD[] flat = flat(distribution);
        return climb(distribution, flat, first.fit == null ? flat : step(first.fit), TOLERANCE);
    }

    /** Starts from the maximum for another θ. A wider tolerance saves iterations while θ is still far off. */
    Maximum refit(Distribution distribution, Maximum earlier, double tolerance) {
        return climb(distribution, flat(distribution), earlier.coefficients, tolerance);
    }

    private Maximum climb(Distribution distribution, DD[] fallback, DD[] start, double tolerance) {
        DD[] accepted = fallback;
        DD[] next = start;
        double deviance = Double.POSITIVE_INFINITY;
        double gain = Double.POSITIVE_INFINITY;
        for (int tries = 0; tries < limit; tries++) {
            LinearPredictor moved = LinearPredictor.of(plus(next, -1, accepted), shift);
            Weighted at = weighted(distribution, next, tries < WATCHED_FROM ? null : moved);
            IrlsPass.Sums sums = at.sums;
            double length = at.fit == null ? Double.POSITIVE_INFINITY : length(at.fit);
            double residual = Math.sqrt(sums.pearson);
            double rounding = 1e-14 * Math.sqrt(sums.size);
            // In an ill-conditioned design, rounding keeps the steps from getting shorter.
            boolean done = length <= (length < gain ? 1 : 1e3) * (tolerance * residual + rounding);
            boolean stuck = done || (sums.valid && at.fit == null) || tries == limit - 1;
            if (sums.valid && (stuck ? sums.separation.isLikely() : sums.separation.isCertain())) {
                throw Separation.error(layout, moved.coefficients(), scale);
            }
            if (done) {
                Ols fit = requireNonNull(at.fit);
                DD[] best = plus(next, 1, step(fit));
                return new Maximum(
                        distribution,
                        best,
                        LinearPredictor.of(best, shift),
                        fit,
                        sums.deviance,
                        1e3 * rounding,
                        iterations);
            }
            if (at.fit != null && sums.deviance <= deviance * (1 + 1e-11) + rounding * residual) {
                accepted = next;
                deviance = sums.deviance;
                gain = length;
                next = plus(accepted, 1, step(at.fit));
            } else {
                next = plus(accepted, 0.5, plus(next, -1, accepted));
            }
        }
        throw unconverged(distribution);
    }

    /** The fit is null where a mean is out of range, or the weights are so uneven that the design loses rank. */
    private record Weighted(IrlsPass.Sums sums, @Nullable Ols fit) {}

    private Weighted weighted(
            Distribution distribution, DD @Nullable [] coefficients, @Nullable LinearPredictor moved) {
        iterations++;
        LinearPredictor predictor = coefficients == null ? null : LinearPredictor.of(coefficients, shift);
        while (true) {
            IrlsPass.Sums sums = problem.read(
                    "reweighting the design, iteration " + iterations,
                    layout.recipe(),
                    new IrlsPass(layout.recipe(), distribution, problem.reduction(), predictor, moved));
            if (predictor != null && !(sums.valid && Double.isFinite(sums.deviance))) {
                return new Weighted(sums, null);
            }
            Optional<Ols> fit = problem.solve(layout, sums.sketch, rank);
            if (fit.isPresent()) {
                return new Weighted(sums, fit.get().rank() == rank ? fit.get() : null);
            }
        }
    }

    /** The coefficients that give all rows about the mean response, which is in range if anything is. */
    private DD[] flat(Distribution distribution) {
        DD[] flat = zeros();
        double eta = distribution.link().apply(means().response) - means().offset;
        if (layout.recipe().intercept() && Double.isFinite(eta)) {
            flat[0] = DD.of(eta);
        }
        return flat;
    }

    /** The weighted length of a step's fitted values. */
    private static double length(Ols fit) {
        LeastSquares squares = fit.squares();
        double[] effects = squares.effects(0);
        if (fit.intercept()) {
            // The sketch has shifted the response.
            effects[0] += squares.r().get(0, 0) * squares.triangle().shift()[squares.predictors()];
        }
        return Blas.norm(effects);
    }

    private DD[] step(Ols fit) {
        DD[] step = zeros();
        int[] kept = fit.squares().kept();
        for (int k = 0; k < kept.length; k++) {
            step[layout.firstPredictor() + kept[k]] = fit.solutions().get(0).coefficients()[k];
        }
        return step;
    }

    private DD[] zeros() {
        return Collections.nCopies(layout.firstResponse(), DD.ZERO).toArray(DD[]::new);
    }

    private static DD[] plus(DD[] from, double share, DD[] step) {
        return IntStream.range(0, from.length)
                .mapToObj(j -> from[j].add(step[j].multiply(share)))
                .toArray(DD[]::new);
    }

    private InvalidInputException unconverged(Distribution distribution) {
        String safe = distribution.family().takesShares() ? "logit" : "log";
        return new InvalidInputException(
                "The fit did not converge in %d iterations, so there is no model. Raise max-iterations, %sor use fewer terms.",
                limit,
                distribution.link().label().equals(safe)
                        ? ""
                        : "set link = " + safe + ", which keeps the means in range, ");
    }
}
