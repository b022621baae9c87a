package io.plumbline.linalg;

import java.io.Serializable;

record Matrix(int rows, int columns, double[] data) implements Serializable {
    Object readResolve() {
        var matrix = new io.plumbline.internal.numeric.Matrix(rows, columns);
        System.arraycopy(data, 0, matrix.data(), 0, data.length);
        return matrix;
    }
}
