package io.plumbline.internal.estimate;

import io.plumbline.internal.keys.Key;
import io.plumbline.internal.keys.Variant;
import java.io.IOException;
import java.util.List;

/** Ordinary or weighted least squares, as R's {@code lm}. */
record LeastSquaresEstimator(RankDeficient rule) implements Estimator {
    static final Variant<Estimator> VARIANT = new Variant<>(
            List.of("ols"),
            List.of(RankDeficient.KEY, Key.of("tests")),
            (name, job) -> new LeastSquaresEstimator(RankDeficient.of(job)));

    @Override
    public String name() {
        return "ols";
    }

    @Override
    public boolean takesSeveralResponses() {
        return true;
    }

    @Override
    public Fit fit(Problem problem) throws IOException {
        return LeastSquaresFit.of(
                problem.refine(problem.solve(Problem.Precision.RANK).full(), true), rule, problem);
    }
}
