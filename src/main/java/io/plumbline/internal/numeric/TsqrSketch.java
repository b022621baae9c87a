package io.plumbline.internal.numeric;

/** Keeps the triangular factor R of the shifted columns, and updates it by Householder reflections. */
final class TsqrSketch extends Sketch {
    private static final long serialVersionUID = 1L;

    TsqrSketch(int width) {
        super(width);
    }

    @Override
    public Reduction reduction() {
        return Reduction.TSQR;
    }

    @Override
    void reduce(Matrix matrix, int count) {
        Householder.update(upper, matrix, count);
    }

    @Override
    void combine(Sketch other) {
        reduce(other.upper.copy(), width());
    }

    @Override
    void translate(double[] amounts) {
        for (int j = 1; j < width(); j++) {
            upper.add(0, j, upper.get(0, 0) * amounts[j]);
        }
    }

    @Override
    void project(ColumnMap map, Sketch target) {
        target.reduce(map.apply(upper, width()), width());
    }

    @Override
    Matrix triangle(int from) {
        return from == 0 ? upper.copy() : Householder.triangle(upper.slice(0, width(), from, width()));
    }

    @Override
    double length(int column) {
        return upper.columnNorm(column);
    }

    @Override
    public double sumOfSquares(double[] combination) {
        return Math.pow(Blas.norm(upper.times(combination)), 2);
    }
}
