package io.plumbline.internal.estimate;

import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.Householder;
import io.plumbline.internal.numeric.Matrix;

/**
 * Columns, grouped into terms, and a target, from all of which some terms have been projected out by Householder
 * reflections. Immutable.
 *
 * <p>On a triangular factor and its response, projecting a term out adds it to the model. On the transposed inverse of
 * the factor and the effects, it drops the term from the model. Either way the target loses the change in RSS.
 */
final class Sweep {
    /** What projecting a term out would do: the sum of squares that the target loses, and the rank. */
    record Change(double sumOfSquares, int df) {}

    /** The target is the last column. Rows above {@code used} belong to the terms that are out. */
    private final Matrix matrix;

    private final int used;
    /** By term, its columns of the matrix. */
    private final int[][] columns;
    /** By column, a length below which what remains of it is rounding noise. */
    private final double[] noise;

    Sweep(Matrix matrix, int[][] columns, double[] noise) {
        this(matrix, 0, columns, noise);
    }

    private Sweep(Matrix matrix, int used, int[][] columns, double[] noise) {
        this.matrix = matrix;
        this.used = used;
        this.columns = columns;
        this.noise = noise;
    }

    /** The squared length of what remains of the target. */
    double remaining() {
        return Math.pow(Blas.norm(matrix.rows() - used, matrix.data(), matrix.offset(matrix.columns() - 1) + used), 2);
    }

    Change change(int term) {
        int n = matrix.rows() - used;
        if (columns[term].length == 1) {
            int column = matrix.offset(columns[term][0]) + used;
            double length = Blas.norm(n, matrix.data(), column);
            if (length <= noise[columns[term][0]]) {
                return new Change(0, 0);
            }
            double along = Blas.dot(n, matrix.data(), column, matrix.data(), matrix.offset(matrix.columns() - 1) + used)
                    / length;
            return new Change(along * along, 1);
        }
        Sweep after = without(new int[] {term}, new int[0]);
        return new Change(
                Math.pow(
                        Blas.norm(after.used, after.matrix.data(), after.matrix.offset(after.matrix.columns() - 1)), 2),
                after.used);
    }

    /** This with some terms projected out, in order. Only the terms to keep can be asked about afterwards. */
    Sweep without(int[] terms, int[] keep) {
        int out = count(terms);
        int rows = matrix.rows() - used;
        Matrix next = new Matrix(rows, out + count(keep) + 1);
        int[][] nextColumns = new int[columns.length][];
        double[] nextNoise = new double[next.columns()];
        int position = 0;
        for (int[] group : new int[][] {terms, keep}) {
            for (int term : group) {
                nextColumns[term] = new int[columns[term].length];
                for (int k = 0; k < columns[term].length; k++, position++) {
                    System.arraycopy(
                            matrix.data(),
                            matrix.offset(columns[term][k]) + used,
                            next.data(),
                            next.offset(position),
                            rows);
                    nextNoise[position] = noise[columns[term][k]];
                    nextColumns[term][k] = position;
                }
            }
        }
        System.arraycopy(
                matrix.data(), matrix.offset(matrix.columns() - 1) + used, next.data(), next.offset(position), rows);

        int rank = 0;
        for (int j = 0; j < out; j++) {
            if (Blas.norm(rows - rank, next.data(), next.offset(j) + rank) > nextNoise[j]) {
                Householder.eliminate(next, rank++, j);
            }
        }
        return new Sweep(next, rank, nextColumns, nextNoise);
    }

    private int count(int[] terms) {
        int count = 0;
        for (int term : terms) {
            count += columns[term].length;
        }
        return count;
    }
}
