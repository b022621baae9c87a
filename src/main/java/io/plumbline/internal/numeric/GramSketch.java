package io.plumbline.internal.numeric;

import java.util.Arrays;

/** Keeps the cross-products ZᵀZ of the shifted columns, and factors them by Cholesky. */
final class GramSketch extends Sketch {
    private static final long serialVersionUID = 1L;

    /** Below this, a sum of squares may have lost digits to underflow. */
    private static final double TINY = 1e-280;

    GramSketch(int width) {
        super(width);
    }

    @Override
    public Reduction reduction() {
        return Reduction.GRAM;
    }

    @Override
    void reduce(Matrix matrix, int count) {
        Blas.addCrossProduct(matrix, count, upper);
        for (int j = 0; j < width(); j++) {
            checkUnderflow(j, matrix, j, count);
        }
    }

    /** The dense columns are shifted and weighted already. */
    void reduce(SparseBlock block) {
        Matrix dense = block.dense().matrix();
        int[] denseColumns = block.denseColumns();
        int d = denseColumns.length;
        Matrix products = new Matrix(d, d);
        Blas.addCrossProduct(dense, block.dense().rows(), products);
        // Summed apart for each block, which keeps them in cache and their rounding errors small.
        Matrix mixed = new Matrix(d + 1, width());
        addEntries(block, mixed);
        for (int column = 0; column < width(); column++) {
            for (int j = 0; j < d; j++) {
                // With thousands of levels, most are not in the block, and their cells are not in cache.
                if (mixed.get(j, column) != 0) {
                    addSymmetric(column, denseColumns[j], mixed.get(j, column));
                }
            }
            if (mixed.get(d, column) != 0) {
                upper.add(column, column, mixed.get(d, column));
            }
        }
        for (int j = 0; j < d; j++) {
            for (int i = 0; i <= j; i++) {
                addSymmetric(denseColumns[i], denseColumns[j], products.get(i, j));
            }
            checkUnderflow(denseColumns[j], dense, j, block.dense().rows());
        }
    }

    /** Adds the products of sparse columns in pairs. Those with each dense column, and then their squares, go to mixed. */
    private void addEntries(SparseBlock block, Matrix mixed) {
        Matrix dense = block.dense().matrix();
        int d = mixed.rows() - 1;
        int[] starts = block.rowStarts();
        int[] columns = block.columns();
        double[] values = block.values();
        double[] sums = mixed.data();
        double[] row = new double[d];
        for (int i = 0; i < block.dense().rows(); i++) {
            for (int j = 0; j < d; j++) {
                row[j] = dense.get(i, j);
            }
            // The constant has become the root of the weight.
            double root = row[0];
            for (int first = starts[i], end = starts[i + 1], e = first; e < end; e++) {
                int column = columns[e];
                int at = mixed.offset(column);
                double weighted = values[e] * root;
                for (int j = 0; j < d; j++) {
                    sums[at + j] += weighted * row[j];
                }
                sums[at + d] += weighted * weighted;
                for (int earlier = first; earlier < e; earlier++) {
                    addSymmetric(columns[earlier], column, weighted * (values[earlier] * root));
                }
                if (weighted * weighted < TINY && upper.get(column, column) + sums[at + d] < TINY) {
                    markUnderflow(column);
                }
            }
        }
    }

    private void addSymmetric(int a, int b, double value) {
        upper.add(Math.min(a, b), Math.max(a, b), value);
    }

    private void checkUnderflow(int column, Matrix values, int source, int count) {
        if (upper.get(column, column) < TINY && Blas.norm(count, values.data(), values.offset(source)) != 0) {
            markUnderflow(column);
        }
    }

    @Override
    void combine(Sketch other) {
        upper.add(other.upper);
    }

    @Override
    void translate(double[] amounts) {
        double[] sums = upper.row(0);
        for (int j = 1; j < width(); j++) {
            double moved = sums[j] + sums[0] * amounts[j];
            for (int i = 0; i <= j; i++) {
                upper.add(i, j, amounts[i] * moved + sums[i] * amounts[j]);
            }
            if (amounts[j] != 0 && upper.get(j, j) < TINY) {
                markUnderflow(j);
            }
        }
    }

    @Override
    void project(ColumnMap map, Sketch target) {
        double[] products = new double[width()];
        for (int j = 0; j < target.width(); j++) {
            ColumnMap.Combination column = map.columns().get(j);
            Arrays.setAll(products, i -> column.of(source -> upper.get(Math.min(i, source), Math.max(i, source))));
            for (int i = 0; i <= j; i++) {
                target.upper.set(i, j, map.columns().get(i).of(source -> products[source]));
            }
        }
    }

    @Override
    Matrix triangle(int from) {
        return Cholesky.factor(from == 0 ? upper : upper.slice(from, width(), from, width()));
    }

    @Override
    double length(int column) {
        return Math.sqrt(upper.get(column, column));
    }

    @Override
    public double sumOfSquares(double[] combination) {
        double sum = 0;
        for (int j = 0; j < width(); j++) {
            if (combination[j] != 0) {
                sum += combination[j]
                        * (2 * Blas.dot(j, upper.data(), upper.offset(j), combination, 0)
                                + upper.get(j, j) * combination[j]);
            }
        }
        return Math.max(0, sum);
    }

    /**
     * Unmarked, a column of tiny values would pass for a constant one. The sum is lost, as one that overflows is, and a
     * NaN in its place carries that through merges, projections and stored states.
     */
    private void markUnderflow(int column) {
        upper.set(column, column, Double.NaN);
    }
}
