package io.plumbline.internal.estimate;

import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.family.Distribution;
import io.plumbline.internal.family.Family;
import io.plumbline.internal.family.NegativeBinomial;
import io.plumbline.internal.infer.Estimates;
import io.plumbline.internal.infer.FTest;
import io.plumbline.internal.infer.Ols;
import io.plumbline.internal.numeric.Solution;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.numbers.core.DD;

/**
 * One generalized linear model at its maximum.
 *
 * @param linear the least squares fit of the same design, which has counted the rows
 * @param thetaError NaN unless θ was estimated
 */
record Glm(Ols linear, Irls.Maximum maximum, GoodnessPass.Goodness goodness, double thetaError) {
    /** Fits the design of {@code linear}. */
    static Glm of(Problem problem, Ols linear, Distribution distribution, int limit) {
        Irls irls = new Irls(problem, linear, limit);
        ThetaSearch.Found found = distribution.family() instanceof NegativeBinomial counts && counts.estimated()
                ? ThetaSearch.of(problem, irls, distribution, limit)
                : new ThetaSearch.Found(irls.fit(distribution), Double.NaN);
        Irls.Maximum maximum = found.maximum();
        Recipe recipe = linear.layout().recipe();
        double nullEta = !linear.hasConstant()
                ? 0
                : recipe.offsets().isEmpty()
                        ? distribution.link().apply(irls.means().response())
                        : new Irls(problem, linear.reduced(true, List.of()), limit)
                                .fit(maximum.distribution())
                                .coefficients()[0]
                                .doubleValue();
        GoodnessPass pass = new GoodnessPass(
                maximum.distribution(),
                maximum.predictor(),
                nullEta,
                maximum.deviance(),
                linear.nobs(),
                irls.means().weight(),
                linear.frequency());
        return new Glm(
                linear,
                maximum,
                problem.read("measuring the fit", maximum.working().layout().recipe(), pass),
                found.standardError());
    }

    Distribution distribution() {
        return maximum.distribution();
    }

    Family family() {
        return distribution().family();
    }

    double deviance() {
        return Math.max(0, goodness.deviance);
    }

    /** Pearson's χ² for each residual degree of freedom. */
    double pearsonDispersion() {
        return linear.dfResidual() > 0 ? goodness.pearson / linear.dfResidual() : Double.NaN;
    }

    double dispersion() {
        return family().hasFixedDispersion() ? 1 : pearsonDispersion();
    }

    /** Those of the dispersion, and so of t and F. They are infinite if it is known, which makes those z and χ². */
    double df() {
        return family().hasFixedDispersion() ? Double.POSITIVE_INFINITY : linear.dfResidual();
    }

    /** The last weighted regression, with the model's coefficients in place of the step. */
    Ols weighted() {
        Ols working = maximum.working();
        DD[] kept = Arrays.stream(working.squares().kept())
                .mapToObj(j -> maximum.coefficients()[working.layout().firstPredictor() + j])
                .toArray(DD[]::new);
        return working.withSolutions(List.of(new Solution(kept, Math.sqrt(goodness.pearson))));
    }

    Estimates estimates(RankDeficient rule) {
        Estimates estimates = rule.estimates(weighted());
        Estimates.Response fit = estimates.responses().get(0);
        return estimates.withResponses(
                List.of(new Estimates.Response(fit.coefficients(), fit.centre(), Math.sqrt(dispersion()), null)), df());
    }

    /** The test of a fall in deviance. */
    FTest test(double df, double fall) {
        return new FTest(df, df(), df > 0 ? Math.max(0, fall) / df / dispersion() : Double.NaN);
    }
}
