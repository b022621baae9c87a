package io.plumbline.internal.infer;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.internal.engine.Frame;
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
    private final List<double[]> pending = new ArrayList<>();

    /** Whatever the covariance counts, such as clusters. */
    long count;

    Meat(Estimates bread) {
        factors = bread.responses().stream()
                .map(response -> new Matrix(bread.rank(), bread.rank()))
                .toList();
    }

    /** Adds a row's scores w·e·x, for each response in turn, to a sum. */
    static void addScores(Scored rows, int row, int width, double[] sum) {
        Matrix design = rows.projected();
        for (int k = 0; k * width < sum.length; k++) {
            double factor = rows.weights()[row] * rows.residuals(k)[row];
            for (int j = 0; j < width; j++) {
                sum[k * width + j] += factor * design.get(row, j);
            }
        }
    }

    /** Takes in scores, in the basis that makes the training rows orthonormal, and destroys them. */
    void add(int response, Matrix scores, int rows) {
        Householder.update(factors.get(response), scores, rows);
    }

    /** Takes in a sum of {@link #addScores}, which counts once {@link #flush} has been called. */
    void add(double[] sum, Estimates bread) {
        pending.add(sum);
        if (pending.size() == Frame.CAPACITY) {
            flush(bread);
        }
    }

    void flush(Estimates bread) {
        int width = bread.width();
        Matrix sums = Matrix.ofColumns(width * factors.size(), pending).transpose();
        for (int k = 0; k < factors.size(); k++) {
            add(k, sums.slice(0, pending.size(), k * width, (k + 1) * width).times(bread.root()), pending.size());
        }
        pending.clear();
    }

    @CanIgnoreReturnValue
    Meat plus(Meat other) {
        for (int k = 0; k < factors.size(); k++) {
            add(k, other.factors.get(k).copy(), factors.get(k).rows());
        }
        count += other.count;
        return this;
    }

    /** M such that MᵀM is one response's meat, times a small-sample factor. */
    Matrix root(int response, double factor) {
        Matrix root = factors.get(response).copy();
        Arrays.setAll(root.data(), i -> root.data()[i] * Math.sqrt(factor));
        return root;
    }

    /** The estimates with this meat between their bread, times a small-sample factor. */
    Estimates between(Estimates bread, double factor, double df) {
        return bread.withMeat(k -> root(k, factor), df);
    }
}
