package io.plumbline.internal.estimate;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Names;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.infer.Ols;
import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.Solution;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Two-stage least squares, as {@code AER::ivreg}. */
record TwoStageEstimator(RankDeficient rule) implements Estimator {
    /** The share of a column that the instruments must explain, beyond what the columns before it do. */
    private static final double IDENTIFIED = 1e-7;

    @Override
    public String name() {
        return "two-stage";
    }

    @Override
    public boolean takesSeveralResponses() {
        return true;
    }

    @Override
    public Fit fit(Problem problem) throws IOException {
        Ols full = problem.solve(Problem.Precision.RANK_WITH_INSTRUMENTS).full();
        Layout layout = full.layout();
        FirstStage first = new FirstStage(full, problem.instruments());
        List<String> instrumented =
                Arrays.stream(first.kept(false)).mapToObj(layout::name).toList();
        if (instrumented.isEmpty()) {
            throw new InvalidInputException(
                    "Nothing is left to instrument: the instrumented terms are aliased, or the other terms and the instruments explain them exactly. Name each term on one side of the second ~ only.");
        }
        Recipe recipe = layout.recipe();
        Ols second = full.over(new Layout(recipe.reduced(recipe.intercept(), recipe.terms())), first.projected());
        if (!isIdentified(full, second)) {
            throw new InvalidInputException(
                    "There are too few instruments for %s: each of these columns needs one of its own, that moves it apart from the other terms. Add instruments, or instrument fewer terms.",
                    Names.list(instrumented));
        }
        List<double[]> residuals = IntStream.range(0, full.responses().size())
                .mapToObj(k -> residuals(first, second, k))
                .toList();
        Ols fitted = second.withSolutions(IntStream.range(0, residuals.size())
                .mapToObj(k -> new Solution(second.solutions().get(k).coefficients(), Blas.norm(residuals.get(k))))
                .toList());
        return new TwoStageFit(full, first, fitted, residuals, rule.estimates(fitted), rule, problem.inference());
    }

    private static boolean isIdentified(Ols full, Ols second) {
        return second.rank() == full.rank()
                && IntStream.range(0, full.rank())
                        .allMatch(k -> Math.abs(second.squares().r().get(k, k))
                                > IDENTIFIED * Math.abs(full.squares().r().get(k, k)));
    }

    /** Their coordinates. They are those of the terms themselves, and not of their fitted values. */
    private static double[] residuals(FirstStage first, Ols second, int response) {
        Layout layout = second.layout();
        double[] residuals = first.coordinates(layout.firstResponse() + response);
        double[] coefficients = second.squares().scatter(second.squares().coefficients(response));
        for (int j = 0; j < coefficients.length; j++) {
            Blas.axpy(
                    residuals.length,
                    -coefficients[j],
                    first.coordinates(layout.firstPredictor() + j),
                    0,
                    residuals,
                    0);
        }
        return residuals;
    }
}
