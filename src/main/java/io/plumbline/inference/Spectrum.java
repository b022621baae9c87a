package io.plumbline.inference;

import io.plumbline.linalg.Matrix;
import io.plumbline.linalg.Svd;
import java.util.stream.IntStream;

/** The singular values of the standardized design, without its intercept. */
public final class Spectrum {
    /** Up to this width a decomposition takes no time beside a pass. */
    public static final int CHEAP = 200;

    private Spectrum() {}

    /** The largest singular value of the kept columns over the smallest; an estimate if they are many. */
    static double conditionNumber(Ols ols) {
        int first = ols.intercept() ? 1 : 0;
        int p = ols.dfModel();
        if (p == 0) {
            return Double.NaN;
        }
        Matrix r = ols.squares().r().slice(first, first + p, first, first + p);
        Matrix inverse = ols.squares().inverse().slice(first, first + p, first, first + p);
        double[] length = IntStream.range(0, p).mapToDouble(r::columnNorm).toArray();
        for (int j = 0; j < p; j++) {
            for (int i = 0; i <= j; i++) {
                r.set(i, j, r.get(i, j) / length[j]);
                inverse.set(i, j, inverse.get(i, j) * length[i]);
            }
        }
        if (p > CHEAP) {
            return Svd.estimateLargest(r) * Svd.estimateLargest(inverse);
        }
        double[] values = Svd.valuesOf(r);
        return values[0] / values[p - 1];
    }
}
