package io.plumbline.internal.numeric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.OptionalInt;

/**
 * What least squares needs to know of any number of rows of {@code [1 X Y]}, in a square matrix.
 *
 * <p>Columns are shifted to about their means before they are reduced, so that a large offset, such as a timestamp's,
 * costs no digits. Each sketch takes its shift from its first block and so needs no earlier pass. Because column 0 is
 * constant, a shift can be changed afterwards, which is how sketches with different shifts merge.
 */
public abstract sealed class Sketch implements Serializable permits GramSketch, TsqrSketch {
    private static final long serialVersionUID = 1L;

    /** Only the upper triangle has meaning. */
    final Matrix upper;

    final double[] shift;
    private long rows;
    private double weight;
    private double logWeight;
    private String kernel = "";

    Sketch(int width) {
        upper = new Matrix(width, width);
        shift = new double[width];
    }

    /** About the size of a sketch, or of any square matrix. */
    public static long bytes(int width) {
        return (long) Double.BYTES * width * width;
    }

    public abstract Reduction reduction();

    /** Takes in the first rows of a matrix that is already shifted and weighted, and may destroy them. */
    abstract void reduce(Matrix matrix, int count);

    /** Takes in a sketch with the same shift, and leaves it unchanged. */
    abstract void combine(Sketch other);

    /** Adds a constant to each column of the rows seen so far. */
    abstract void translate(double[] amounts);

    /** Sets the matrix of an empty sketch to that of the mapped columns. */
    abstract void project(ColumnMap map, Sketch target);

    /** The triangular factor of the columns from the given one on. */
    abstract Matrix triangle(int from);

    /** The length of a shifted column. */
    abstract double length(int column);

    /** The weighted sum of squares of a combination of the shifted columns. */
    public abstract double sumOfSquares(double[] combination);

    public final double[] shift() {
        return shift.clone();
    }

    public final int width() {
        return shift.length;
    }

    /** The kernels that took in the first rows; empty if they all came from storage. */
    public final String kernel() {
        return kernel;
    }

    public final long rows() {
        return rows;
    }

    /** The sum of the weights. */
    public final double weight() {
        return weight;
    }

    /** The sum of the weights' logarithms, which the likelihood needs. */
    public final double logWeight() {
        return logWeight;
    }

    /** Takes in a block, and destroys its values. */
    public final void add(Block block) {
        if (block.rows() == 0) {
            return;
        }
        if (rows == 0) {
            Arrays.setAll(shift, j -> j == 0 ? 0 : block.centre(j));
        }
        prepare(block, shift);
        reduce(block.matrix(), block.rows());
    }

    /**
     * Takes in a block at a cost that follows its non-zeros, and destroys its values. Only for a Gram sketch that takes
     * in nothing but blocks with the same sparse columns, which are not shifted.
     */
    public final void add(SparseBlock block) {
        Block dense = block.dense();
        int[] columns = block.denseColumns();
        if (dense.rows() == 0) {
            return;
        }
        for (int j = 1; rows == 0 && j < columns.length; j++) {
            shift[columns[j]] = dense.centre(j);
        }
        prepare(
                dense,
                Arrays.stream(columns).mapToDouble(column -> shift[column]).toArray());
        ((GramSketch) this).reduce(block);
    }

    /** Counts a block's rows, shifts them, and multiplies them by the roots of their weights. */
    private void prepare(Block block, double[] amounts) {
        kernel = amounts.length < width() ? "sparse" : Blas.kernel();
        block.subtract(amounts);
        rows += block.rows();
        if (block.weights() == null) {
            weight += block.rows();
        } else {
            double[] roots = new double[block.rows()];
            double sum = 0;
            for (int i = 0; i < roots.length; i++) {
                roots[i] = Math.sqrt(block.weight(i));
                sum += block.weight(i);
            }
            weight += sum;
            logWeight += block.logWeight();
            block.scaleRows(roots);
        }
    }

    /** Takes in the rows of another sketch of the same kind and width, which is left unchanged. */
    public final void merge(Sketch other) {
        if (other.rows == 0) {
            return;
        }
        // The heavier side's shift is the nearer to the common mean.
        Sketch aligned = other;
        if (rows == 0) {
            System.arraycopy(other.shift, 0, shift, 0, width());
        } else if (other.weight > weight) {
            shiftTo(other.shift);
        } else {
            aligned = other.copy();
            aligned.shiftTo(shift);
        }
        combine(aligned);
        addCounts(other);
    }

    public final Sketch copy() {
        Sketch copy = reduction().empty(width());
        System.arraycopy(upper.data(), 0, copy.upper.data(), 0, upper.data().length);
        System.arraycopy(shift, 0, copy.shift, 0, width());
        copy.addCounts(this);
        return copy;
    }

    /** The sketch of the chosen columns, of which the first must be the constant. */
    public final Sketch select(int... columns) {
        return map(ColumnMap.selecting(columns));
    }

    /** The sketch of some linear combinations of the columns. */
    public final Sketch map(ColumnMap map) {
        if (map.isIdentity(width())) {
            return copy();
        }
        Sketch mapped = reduction().empty(map.columns().size());
        Arrays.setAll(mapped.shift, j -> map.columns().get(j).of(source -> shift[source]));
        project(map, mapped);
        mapped.addCounts(this);
        return mapped;
    }

    /**
     * A sketch as plain numbers, for storing.
     *
     * @param upper the upper triangle, column by column
     */
    public record Parts(long rows, double weight, double logWeight, double[] shift, double[] upper) {}

    public final Parts parts() {
        double[] packed = new double[width() * (width() + 1) / 2];
        for (int j = 0; j < width(); j++) {
            System.arraycopy(upper.data(), upper.offset(j), packed, j * (j + 1) / 2, j + 1);
        }
        return new Parts(rows, weight, logWeight, shift(), packed);
    }

    public static Sketch restore(Reduction reduction, Parts parts) {
        return restore(reduction, parts, "");
    }

    public static Sketch restore(Reduction reduction, Parts parts, String kernel) {
        Sketch sketch = reduction.empty(parts.shift.length);
        sketch.kernel = kernel;
        for (int j = 0; j < sketch.width(); j++) {
            sketch.shift[j] = parts.shift[j];
            System.arraycopy(parts.upper, j * (j + 1) / 2, sketch.upper.data(), sketch.upper.offset(j), j + 1);
        }
        sketch.rows = parts.rows;
        sketch.weight = parts.weight;
        sketch.logWeight = parts.logWeight;
        return sketch;
    }

    /** The first column whose values were too large or too small for this reduction, if there is one. */
    public final OptionalInt outOfRange() {
        for (int j = 0; j < width(); j++) {
            if (!Double.isFinite(length(j))) {
                return OptionalInt.of(j);
            }
        }
        return OptionalInt.empty();
    }

    /** The triangular factor of all columns, shifted; or, for a model with no intercept, of the others, unshifted. */
    public final Triangle factor(boolean intercept) {
        int from = intercept ? 0 : 1;
        Sketch source = this;
        if (!intercept) {
            source = copy();
            source.shiftTo(new double[width()]);
        }
        double[] reduced = new double[width() - from];
        double[] raw = new double[width() - from];
        for (int j = from; j < width(); j++) {
            raw[j - from] = j == 0 ? 0 : Math.hypot(length(j), shift[j] * length(0));
            reduced[j - from] = intercept ? length(j) : raw[j - from];
        }
        double[] applied = Arrays.copyOfRange(source.shift, from, width());
        return new Triangle(source.triangle(from), applied, reduced, raw, intercept, reduction(), rows);
    }

    private void shiftTo(double[] target) {
        double[] amounts = new double[width()];
        Arrays.setAll(amounts, j -> shift[j] - target[j]);
        translate(amounts);
        System.arraycopy(target, 0, shift, 0, width());
    }

    private void addCounts(Sketch other) {
        rows += other.rows;
        weight += other.weight;
        logWeight += other.logWeight;
        kernel = kernel.isEmpty() ? other.kernel : kernel;
    }
}
