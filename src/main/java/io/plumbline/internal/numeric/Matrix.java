package io.plumbline.internal.numeric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/** A dense, mutable matrix, stored by columns. */
public final class Matrix implements Serializable {
    private static final long serialVersionUID = 1L;

    private final int rows;
    private final int columns;
    private final double[] data;

    /** A matrix of zeros. */
    public Matrix(int rows, int columns) {
        this.rows = rows;
        this.columns = columns;
        this.data = new double[Math.multiplyExact(rows, columns)];
    }

    /** A matrix with copies of the given columns, each of the given length. */
    public static Matrix ofColumns(int rows, List<double[]> columns) {
        Matrix matrix = new Matrix(rows, columns.size());
        for (int j = 0; j < columns.size(); j++) {
            matrix.setColumn(j, columns.get(j));
        }
        return matrix;
    }

    public int rows() {
        return rows;
    }

    public int columns() {
        return columns;
    }

    /** The storage itself, for inner loops: column j starts at {@code offset(j)}. */
    public double[] data() {
        return data;
    }

    public int offset(int column) {
        return column * rows;
    }

    public double get(int row, int column) {
        return data[column * rows + row];
    }

    public void set(int row, int column, double value) {
        data[column * rows + row] = value;
    }

    public void add(int row, int column, double value) {
        data[column * rows + row] += value;
    }

    public void add(Matrix other) {
        Blas.axpy(data.length, 1, other.data, 0, data, 0);
    }

    public double[] column(int column) {
        return Arrays.copyOfRange(data, offset(column), offset(column) + rows);
    }

    public void setColumn(int column, double[] values) {
        System.arraycopy(values, 0, data, offset(column), rows);
    }

    public double[] row(int row) {
        double[] values = new double[columns];
        Arrays.setAll(values, j -> get(row, j));
        return values;
    }

    public double columnNorm(int column) {
        return Blas.norm(rows, data, offset(column));
    }

    /** A copy of the rows and columns in two half-open ranges. */
    public Matrix slice(int fromRow, int toRow, int fromColumn, int toColumn) {
        Matrix part = new Matrix(toRow - fromRow, toColumn - fromColumn);
        for (int j = 0; j < part.columns; j++) {
            System.arraycopy(data, offset(fromColumn + j) + fromRow, part.data, part.offset(j), part.rows);
        }
        return part;
    }

    public Matrix copy() {
        return slice(0, rows, 0, columns);
    }

    /** A copy of the chosen columns, in the order given. */
    public Matrix select(int[] chosen) {
        Matrix part = new Matrix(rows, chosen.length);
        for (int j = 0; j < chosen.length; j++) {
            System.arraycopy(data, offset(chosen[j]), part.data, part.offset(j), rows);
        }
        return part;
    }

    public Matrix transpose() {
        Matrix transpose = new Matrix(columns, rows);
        for (int j = 0; j < columns; j++) {
            for (int i = 0; i < rows; i++) {
                transpose.set(j, i, get(i, j));
            }
        }
        return transpose;
    }

    /**
     * By the kernel that the passes need anyway. Breeze's product is about as fast on large matrices, but it calls
     * {@link Math#fma} even where Java has to emulate that.
     */
    public Matrix times(Matrix other) {
        Matrix product = new Matrix(rows, other.columns);
        Blas.multiply(this, rows, other, product);
        return product;
    }

    public double[] times(double[] vector) {
        double[] product = new double[rows];
        for (int j = 0; j < columns; j++) {
            Blas.axpy(rows, vector[j], data, offset(j), product, 0);
        }
        return product;
    }

    /** Aᵀv. */
    public double[] transposeTimes(double[] vector) {
        double[] product = new double[columns];
        Arrays.setAll(product, j -> Blas.dot(rows, data, offset(j), vector, 0));
        return product;
    }

    /** AᵀA, with both triangles filled. */
    public Matrix crossProduct() {
        Matrix product = new Matrix(columns, columns);
        Blas.addCrossProduct(this, rows, product);
        for (int j = 0; j < columns; j++) {
            for (int i = 0; i < j; i++) {
                product.set(j, i, product.get(i, j));
            }
        }
        return product;
    }
}
