package io.plumbline.internal.infer;

import static io.plumbline.internal.common.ColumnNames.TERM;

import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.Matrix;
import io.plumbline.internal.numeric.Svd;
import io.plumbline.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The singular values of the standardized design, without its intercept. */
public final class Spectrum {
    public static final String VALUES = "spectrum";
    public static final String DIRECTIONS = "directions";

    /** Up to this width a decomposition takes no time beside a pass. */
    public static final int CHEAP = 200;

    private Spectrum() {}

    /** The table {@code spectrum}. */
    public static Table values(Ols ols) {
        double[] values = Svd.valuesOf(standardized(ols));
        double total = Blas.dot(values, values);
        return new TableBuilder(components(ols))
                .integer("component", k -> k + 1)
                .number("singular_value", k -> values[k])
                .number("variance_share", k -> values[k] * values[k] / total)
                .build();
    }

    /** The table {@code directions}: the right singular vectors, each with its largest loading positive. */
    public static Table directions(Ols ols) {
        Matrix v = Svd.of(standardized(ols)).v();
        int p = v.rows();
        List<String> names = ols.layout().names();
        double[] signs = IntStream.range(0, p)
                .mapToDouble(k -> Math.signum(Arrays.stream(v.column(k))
                        .reduce(0, (a, b) -> Math.abs(b) > Math.abs(a) * (1 + 1e-9) ? b : a)))
                .toArray();
        return new TableBuilder(components(ols) * p)
                .integer("component", i -> Math.floorDiv(i, p) + 1)
                .text(TERM, i -> names.get(names.size() - p + i % p))
                .number("loading", i -> signs[i / p] * v.get(i % p, i / p))
                .build();
    }

    private static int components(Ols ols) {
        return (int) Math.min(ols.layout().firstResponse() - 1, ols.sketch().rows());
    }

    /** A triangle with the singular values of the design whose columns have variance 1; a constant one stays 0. */
    private static Matrix standardized(Ols ols) {
        int first = ols.intercept() ? 1 : 0;
        int end = ols.squares().predictors();
        Matrix r = ols.squares().triangle().r().slice(first, end, first, end);
        for (int j = 0; j < r.columns(); j++) {
            double factor =
                    ols.squares().triangle().isConstant(first + j) ? 0 : Math.sqrt(ols.nobs()) / r.columnNorm(j);
            r.setColumn(
                    j, Arrays.stream(r.column(j)).map(value -> value * factor).toArray());
        }
        return r;
    }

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
