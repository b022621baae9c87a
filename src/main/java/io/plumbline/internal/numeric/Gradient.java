package io.plumbline.internal.numeric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.numbers.core.DD;

/** XᵀWr and rᵀWr for the residuals r of a solution, the first in twice the working precision. */
public final class Gradient implements Serializable {
    private static final long serialVersionUID = 1L;

    private final DD[] products;
    private double rss;

    public Gradient(int rank) {
        products = new DD[rank];
        Arrays.fill(products, DD.ZERO);
    }

    /**
     * Takes in an unshifted block.
     *
     * @param columns the block's column for each coefficient
     */
    public void add(Block block, int[] columns, DD[] coefficients, double[] response) {
        DoubleDoubles residuals = new DoubleDoubles(response, block.rows());
        for (int k = 0; k < columns.length; k++) {
            residuals.addProduct(block.matrix(), columns[k], coefficients[k].negate());
        }
        residuals.normalize();
        double[] rounded = residuals.rounded();
        if (block.weights() != null) {
            residuals.scale(block.weights());
        }
        rss += Blas.dot(rounded, residuals.rounded());
        for (int k = 0; k < columns.length; k++) {
            products[k] = products[k].add(residuals.dot(block.matrix(), columns[k]));
        }
    }

    public void merge(Gradient other) {
        Arrays.setAll(products, k -> products[k].add(other.products[k]));
        rss += other.rss;
    }

    public double rss() {
        return rss;
    }

    /** The products with the shifted columns, rounded only after the shift has cancelled. */
    double[] shifted(LeastSquares fit) {
        int[] kept = fit.kept();
        return IntStream.range(0, kept.length)
                .mapToDouble(k -> products[k]
                        .subtract(products[0].multiply(fit.triangle().shift()[kept[k]]))
                        .doubleValue())
                .toArray();
    }
}
