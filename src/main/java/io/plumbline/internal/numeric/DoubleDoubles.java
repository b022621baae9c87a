package io.plumbline.internal.numeric;

import java.util.Arrays;
import org.apache.commons.numbers.core.DD;

/**
 * A vector in twice the working precision, as unevaluated sums of two doubles (Ogita, Rump and Oishi, 2005). Unlike an
 * array of {@link DD}, it costs no object for each element.
 */
final class DoubleDoubles {
    private final double[] high;
    private final double[] low;

    public DoubleDoubles(double[] values, int n) {
        high = Arrays.copyOf(values, n);
        low = new double[n];
    }

    /** The elements, each rounded once. */
    public double[] rounded() {
        double[] values = new double[high.length];
        Arrays.setAll(values, i -> high[i] + low[i]);
        return values;
    }

    /** Adds a multiple of a column. */
    public void addProduct(Matrix matrix, int column, DD factor) {
        double[] x = matrix.data();
        double a = factor.hi();
        double b = factor.lo();
        for (int i = 0, at = matrix.offset(column); i < high.length; i++, at++) {
            double product = a * x[at];
            double sum = high[i] + product;
            low[i] += roundingOfSum(high[i], product, sum) + (roundingOfProduct(a, x[at], product) + b * x[at]);
            high[i] = sum;
        }
    }

    /** Multiplies each element by its own factor. */
    public void scale(double[] factors) {
        normalize();
        for (int i = 0; i < high.length; i++) {
            double product = high[i] * factors[i];
            low[i] = roundingOfProduct(high[i], factors[i], product) + low[i] * factors[i];
            high[i] = product;
        }
    }

    /** Moves into the high parts what cancellation has left in the low ones. */
    public void normalize() {
        for (int i = 0; i < high.length; i++) {
            double sum = high[i] + low[i];
            low[i] = roundingOfSum(high[i], low[i], sum);
            high[i] = sum;
        }
    }

    /** The inner product with a column. */
    public DD dot(Matrix matrix, int column) {
        double[] x = matrix.data();
        double total = 0;
        double error = 0;
        for (int i = 0, at = matrix.offset(column); i < high.length; i++, at++) {
            double product = high[i] * x[at];
            double sum = total + product;
            error += roundingOfSum(total, product, sum) + (roundingOfProduct(high[i], x[at], product) + low[i] * x[at]);
            total = sum;
        }
        return DD.ofSum(total, error);
    }

    /** Exactly ab − product. */
    private static double roundingOfProduct(double a, double b, double product) {
        return Processor.HAS_FMA ? Math.fma(a, b, -product) : DD.ofProduct(a, b).lo();
    }

    /** Knuth's two-sum: exactly a + b − sum. */
    private static double roundingOfSum(double a, double b, double sum) {
        double fromB = sum - a;
        return (a - (sum - fromB)) + (b - fromB);
    }
}
