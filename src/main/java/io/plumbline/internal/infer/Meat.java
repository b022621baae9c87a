package io.plumbline.internal.infer;

import io.plumbline.internal.numeric.Householder;
import io.plumbline.internal.numeric.Matrix;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The cross-products of some scores, for each response. They are kept as a triangular factor, since their squares could
 * lose a small variance beside a large one.
 */
final class Meat implements Serializable {
    private static final long serialVersionUID = 1L;

    private final List<Matrix> factors;

    /** Whatever the covariance counts, such as clusters. */
    long count;

    Meat(Estimates bread) {
        factors = bread.responses().stream()
                .map(response -> new Matrix(bread.rank(), bread.rank()))
                .toList();
    }

    /** Takes in scores, in the basis that makes the training rows orthonormal, and destroys them. */
    void add(int response, Matrix scores, int rows) {
        Householder.update(factors.get(response), scores, rows);
    }

    Meat plus(Meat other) {
        for (int k = 0; k < factors.size(); k++) {
            add(k, other.factors.get(k).copy(), factors.get(k).rows());
        }
        count += other.count;
        return this;
    }

    /** The estimates with this meat between their bread, times a small-sample factor. */
    Estimates between(Estimates bread, double factor, double df) {
        List<Estimates.Response> responses = new ArrayList<>();
        for (int k = 0; k < factors.size(); k++) {
            Matrix meat = factors.get(k).copy();
            Arrays.setAll(meat.data(), i -> meat.data()[i] * Math.sqrt(factor));
            Estimates.Response fit = bread.responses().get(k);
            responses.add(new Estimates.Response(fit.coefficients(), fit.centre(), fit.sigma(), meat));
        }
        return bread.withResponses(responses, df);
    }
}
