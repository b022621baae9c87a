package io.plumbline.estimate;

import io.plumbline.job.Key;
import io.plumbline.job.Variant;
import java.io.IOException;
import java.util.List;

/** Ordinary or weighted least squares, as R's {@code lm}. */
record LeastSquaresEstimator(LeastSquaresFit.RankDeficient rule) implements Estimator {
    static final Variant<Estimator> VARIANT = new Variant<>(
            List.of("ols"),
            List.of(LeastSquaresFit.KEY, Key.of("tests")),
            (name, job) -> new LeastSquaresEstimator(LeastSquaresFit.rule(job)));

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
