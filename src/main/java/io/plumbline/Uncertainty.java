package io.plumbline;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.infer.CoefficientTable;
import io.plumbline.internal.infer.Estimates;
import io.plumbline.internal.infer.FTest;
import io.plumbline.internal.infer.Restriction;
import io.plumbline.internal.infer.Wald;
import io.plumbline.internal.numeric.Matrix;
import io.plumbline.table.Table;
import java.util.List;
import java.util.stream.IntStream;

/** The covariance of one response's coefficients, classical or robust as the job chose, and what follows from it. */
public final class Uncertainty {
    private final Layout layout;
    private final Estimates estimates;
    private final int response;
    private final double level;

    Uncertainty(Layout layout, Estimates estimates, int response, double level) {
        this.layout = layout;
        this.estimates = estimates;
        this.response = response;
        this.level = level;
        estimates.requireTestable(response, new double[estimates.width()]);
    }

    /** The terms, in the order of every vector and matrix here. */
    public List<String> terms() {
        return layout.names();
    }

    /** The covariance matrix, as R's {@code vcov}: NaN in the row and column of a term with no standard error. */
    public double[][] covariance() {
        int p = layout.predictors();
        Matrix products = Matrix.ofColumns(
                        estimates.rank(),
                        IntStream.range(0, p)
                                .mapToObj(j -> estimates.deviation(response, unit(j)))
                                .toList())
                .crossProduct();
        double[] mask = IntStream.range(0, p)
                .mapToDouble(j -> estimates.df() > 0 && estimates.isTestable(response, unit(j)) ? 1 : Double.NaN)
                .toArray();
        return IntStream.range(0, p)
                .mapToObj(j -> IntStream.range(0, p)
                        .mapToDouble(i -> products.get(i, j) * mask[i] * mask[j])
                        .toArray())
                .toArray(double[][]::new);
    }

    /**
     * A linear combination of the coefficients, such as {@code "roadpath - roadlane"} or {@code "(Intercept) + 5 * x"}.
     *
     * @return one row with {@code estimate}, {@code std_error}, {@code statistic}, {@code p_value}, {@code conf_low}
     *     and {@code conf_high}
     */
    public Table combination(String expression) {
        List<Restriction> parsed = Restriction.parse(expression, layout);
        if (parsed.size() > 1) {
            throw new InvalidInputException(
                    "'%s' is more than one combination. Ask for each, or use test().", expression);
        }
        return combination(parsed.get(0));
    }

    /** The linear combination with one weight for each of {@link #terms()}. */
    public Table combination(double[] weights) {
        double[] padded = new double[estimates.width()];
        System.arraycopy(oneEach(weights), 0, padded, layout.firstPredictor(), weights.length);
        return combination(new Restriction(padded, 0));
    }

    /**
     * The Wald test of restrictions such as {@code "a = b; 2 * c = 1"}.
     *
     * @return one row of the table {@code tests}
     */
    public Table test(String restrictions) {
        return FTest.table(
                List.of(restrictions),
                List.of(Wald.test(estimates, response, Restriction.parse(restrictions, layout))));
    }

    /**
     * Whether some coefficients lie in the confidence ellipsoid at the job's level.
     *
     * @param coefficients one for each of {@link #terms()}; NaN leaves a term out, and is needed for an aliased one
     */
    public boolean inConfidenceEllipsoid(double[] coefficients) {
        List<Restriction> restrictions = IntStream.range(0, oneEach(coefficients).length)
                .filter(j -> !Double.isNaN(coefficients[j]))
                .mapToObj(j -> new Restriction(unit(j), coefficients[j]))
                .toList();
        double p = Wald.test(estimates, response, restrictions).pValue();
        if (Double.isNaN(p)) {
            throw new InvalidInputException(
                    "There is no confidence ellipsoid: it needs a coefficient, and residuals that are not all zero.");
        }
        return p >= 1 - level;
    }

    private Table combination(Restriction combination) {
        estimates.requireTestable(response, combination.weights());
        double[] estimate = {estimates.value(response, combination.weights()) - combination.value()};
        double[] error = {estimates.standardError(response, combination.weights())};
        return CoefficientTable.inference(estimate, error, estimates.df(), level);
    }

    private double[] unit(int term) {
        return estimates.unit(layout.firstPredictor() + term);
    }

    private double[] oneEach(double[] values) {
        if (values.length != layout.predictors()) {
            throw new InvalidInputException(
                    "The model has %d terms, but %d values were given. Give one for each of terms().",
                    layout.predictors(), values.length);
        }
        return values;
    }
}
