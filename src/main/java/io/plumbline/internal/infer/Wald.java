package io.plumbline.internal.infer;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.numeric.Blas;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Wald tests of linear restrictions, in their F form, under whichever covariance the estimates carry. */
public final class Wald {
    /** What is left of a restriction that earlier ones imply, relative to its size. */
    private static final double IMPLIED = 1e-11;

    private Wald() {}

    public static FTest test(Estimates estimates, int response, List<Restriction> asked) {
        List<Restriction> restrictions = asked.stream()
                .filter(one -> !one.ofTerm() || estimates.isTestable(response, one.weights()))
                .toList();
        restrictions.forEach(restriction -> estimates.requireTestable(response, restriction.weights()));
        if (!(estimates.df() > 0 && estimates.responses().get(response).sigma() > 0)) {
            return new FTest(restrictions.size(), estimates.df(), Double.NaN);
        }
        // Gram-Schmidt makes the restrictions uncorrelated, and shows those that add nothing.
        List<double[]> directions = new ArrayList<>();
        List<Double> scores = new ArrayList<>();
        for (Restriction restriction : restrictions) {
            double[] direction = estimates.deviation(response, restriction.weights());
            double size = Blas.norm(direction);
            double miss = estimates.value(response, restriction.weights()) - restriction.value();
            double tolerance = 1e-6 * (size + Math.abs(miss));
            for (int k = 0; k < directions.size(); k++) {
                double overlap = Blas.dot(directions.get(k), direction);
                Blas.axpy(direction.length, -overlap, directions.get(k), 0, direction, 0);
                miss -= overlap * scores.get(k);
            }
            double remainder = Blas.norm(direction);
            if (remainder > IMPLIED * size) {
                directions.add(
                        Arrays.stream(direction).map(value -> value / remainder).toArray());
                scores.add(miss / remainder);
            } else if (Math.abs(miss) > tolerance) {
                throw new InvalidInputException(
                        "The restrictions contradict each other, or are more than the covariance can test, as with few clusters. Leave some out.");
            }
        }
        return new FTest(
                scores.size(),
                estimates.df(),
                scores.stream().mapToDouble(score -> score * score).sum() / scores.size());
    }
}
