package io.plumbline.ml;

import io.plumbline.LinearModel;
import io.plumbline.design.Layout;
import io.plumbline.table.Table;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The training statistics under the names of MLlib's summary. As there, an intercept comes last in each array. */
public final class LinearRegressionSummary {
    private final Table coefficients;
    private final Table summary;

    LinearRegressionSummary(LinearModel model) {
        coefficients = model.coefficients();
        summary = model.summary();
    }

    public double[] coefficientStandardErrors() {
        return interceptLast("std_error");
    }

    public double[] tValues() {
        return interceptLast("statistic");
    }

    public double[] pValues() {
        return interceptLast("p_value");
    }

    public double r2() {
        return summary.number(0, "r_squared");
    }

    public double r2adj() {
        return summary.number(0, "adj_r_squared");
    }

    public double meanSquaredError() {
        return summary.number(0, "rss") / summary.number(0, "weight_sum");
    }

    public double rootMeanSquaredError() {
        return Math.sqrt(meanSquaredError());
    }

    public long numInstances() {
        return (long) summary.number(0, "nobs");
    }

    public long degreesOfFreedom() {
        return (long) summary.number(0, "df_residual");
    }

    boolean hasIntercept() {
        return coefficients.size() > 0 && coefficients.text(0, "term").equals(Layout.INTERCEPT);
    }

    double[] slopes(String column) {
        return IntStream.range(hasIntercept() ? 1 : 0, coefficients.size())
                .mapToDouble(i -> coefficients.number(i, column))
                .toArray();
    }

    private double[] interceptLast(String column) {
        return DoubleStream.concat(
                        Arrays.stream(slopes(column)),
                        hasIntercept() ? DoubleStream.of(coefficients.number(0, column)) : DoubleStream.empty())
                .toArray();
    }
}
