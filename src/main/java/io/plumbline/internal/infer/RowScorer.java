package io.plumbline.internal.infer;

import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.Matrix;
import java.util.stream.IntStream;

/** Applies {@link Estimates} to one row at a time, as {@link Scorer} does to blocks. For one thread. */
public final class RowScorer {
    private final Estimates estimates;
    private final double[][] slopes;
    private final double[] shifted;
    private final boolean[] sparse;
    private final double[] inverseScale;
    private double[] row = {};

    /** By column of the block, its row of the root. Filled when a variance is first wanted. */
    private double[][] root = {};
    /** The coordinates that the sparse columns add to a row in which all are zero. */
    private double[] origin = {};

    private double[] coordinates = {};
    private boolean located;

    /** A variance costs nothing for those of the {@code sparseColumns} that are zero in the row. */
    public RowScorer(Estimates estimates, int[] sparseColumns) {
        this.estimates = estimates;
        slopes = estimates.responses().stream()
                .map(Estimates.Response::effective)
                .toArray(double[][]::new);
        shifted = new double[estimates.width()];
        sparse = new boolean[shifted.length];
        for (int column : sparseColumns) {
            sparse[column] = true;
        }
        inverseScale = IntStream.range(0, estimates.nullSpace().columns() > 0 ? shifted.length : 0)
                .mapToDouble(j -> 1 / estimates.scale()[j])
                .toArray();
    }

    /** Takes a row of the constant and the terms, which must not change while it is being scored. */
    public void moveTo(double[] values) {
        row = values;
        located = false;
        double[] shift = estimates.shift();
        for (int j = 0; j < shifted.length; j++) {
            shifted[j] = values[j] - shift[j];
        }
    }

    /** The fitted value, without any offset. */
    public double fitted(int response) {
        return Blas.dot(shifted.length - 1, slopes[response], 1, shifted, 1)
                + estimates.responses().get(response).centre();
    }

    /** The variance of the fitted value. */
    public double variance(int response) {
        if (!located) {
            locate();
        }
        Estimates.Response fit = estimates.responses().get(response);
        Matrix meat = fit.meat();
        if (meat == null) {
            return Blas.dot(coordinates, coordinates) * fit.sigma() * fit.sigma();
        }
        double[] deviation = meat.times(coordinates);
        return Blas.dot(deviation, deviation);
    }

    /** Whether the prediction is the same whichever of the collinear columns was aliased. */
    public boolean isEstimable() {
        Matrix nullSpace = estimates.nullSpace();
        double departure = 0;
        for (int k = 0; k < nullSpace.columns(); k++) {
            double product = Blas.dot(shifted.length, shifted, 0, nullSpace.data(), nullSpace.offset(k));
            departure += product * product;
        }
        double size = 0;
        for (int j = 0; j < inverseScale.length; j++) {
            double scaled = shifted[j] * inverseScale[j];
            size += scaled * scaled;
        }
        return !(departure > Estimates.NOT_ESTIMABLE * Estimates.NOT_ESTIMABLE * size);
    }

    /** Finds the row in the basis that made the training rows orthonormal: x R⁻¹. */
    private void locate() {
        if (root.length == 0) {
            root = IntStream.range(0, shifted.length)
                    .mapToObj(estimates.root()::row)
                    .toArray(double[][]::new);
            coordinates = new double[estimates.rank()];
            origin = new double[coordinates.length];
            for (int j = 0; j < sparse.length; j++) {
                if (sparse[j]) {
                    Blas.axpy(origin.length, -estimates.shift()[j], root[j], 0, origin, 0);
                }
            }
        }
        System.arraycopy(origin, 0, coordinates, 0, origin.length);
        for (int j = 0; j < shifted.length; j++) {
            double value = sparse[j] ? row[j] : shifted[j];
            if (value != 0) {
                Blas.axpy(coordinates.length, value, root[j], 0, coordinates, 0);
            }
        }
        located = true;
    }
}
