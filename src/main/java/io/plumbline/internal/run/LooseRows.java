package io.plumbline.internal.run;

import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.ModelFrame;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.RowCounts;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Positions;
import io.plumbline.internal.engine.spark.Wire;
import io.plumbline.internal.numeric.Block;
import io.plumbline.internal.numeric.Matrix;
import io.plumbline.internal.numeric.Reduction;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Training rows of a design that wait to be reduced, each with the number of its owner. A sketch takes in a block of
 * rows many times as fast as it would take them one by one.
 */
final class LooseRows {
    private final Reduction reduction;
    private final int width;
    private final int variables;
    private final int[] factors;
    private final boolean weighted;
    private final boolean folded;

    /** A row is its columns after the constant, then any weight, and then the code of each factor. */
    private final int stride;

    private double[] values = {};
    private int[] owners = {};
    private String[] folds = {};
    private int size;

    /** After {@link #sort}: the rows by their owners, and where each owner's start. */
    private int[] order = {};

    private int[] starts = {};
    private Matrix block = new Matrix(0, 0);

    LooseRows(SketchPass pass, Layout layout) {
        List<Recipe.Variable> all = layout.recipe().variables();
        reduction = pass.reduction();
        width = layout.width();
        variables = all.size();
        factors = IntStream.range(0, variables)
                .filter(v -> all.get(v).contrasts() != null)
                .toArray();
        weighted = pass.roles().weights() != null;
        folded = pass.roles().folds().exist();
        stride = width - 1 + (weighted ? 1 : 0) + factors.length;
    }

    int size() {
        return size;
    }

    long bytes() {
        return size * ((long) Double.BYTES * stride + 3 * Integer.BYTES);
    }

    void clear() {
        size = 0;
    }

    /**
     * Copies some rows of a frame.
     *
     * @param design their block
     * @param weights of those rows
     * @param owner for each row of the frame, as are the folds
     */
    void add(ModelFrame rows, Matrix design, double @Nullable [] weights, int[] owner, @Nullable String[] fold) {
        int n = rows.rows();
        int[] source = rows.source();
        reserve(n);
        int at = size * stride;
        for (int j = 1; j < width; j++) {
            scatter(design.data(), design.offset(j), n, at++);
        }
        if (weights != null) {
            scatter(weights, 0, n, at++);
        }
        for (int factor : factors) {
            int[] codes = rows.codes()[factor];
            for (int i = 0; i < n; i++) {
                values[at + i * stride] = codes[i];
            }
            at++;
        }
        for (int i = 0; i < n; i++) {
            owners[size + i] = owner[source[i]];
        }
        for (int i = 0; folded && i < n; i++) {
            folds[size + i] = Objects.requireNonNull(fold[source[i]]);
        }
        size += n;
    }

    private void scatter(double[] column, int from, int n, int to) {
        for (int i = 0; i < n; i++) {
            values[to + i * stride] = column[from + i];
        }
    }

    private void reserve(int more) {
        if (size + more > owners.length) {
            int capacity = Math.max(size + more, size + size / 2);
            values = Arrays.copyOf(values, Math.multiplyExact(capacity, stride));
            owners = Arrays.copyOf(owners, capacity);
            folds = Arrays.copyOf(folds, folded ? capacity : 0);
        }
    }

    /** Finds each owner's rows, in the order of their arrival. The methods that take an owner's rows need that. */
    void sort(int ownerCount) {
        starts = new int[ownerCount + 1];
        for (int row = 0; row < size; row++) {
            starts[owners[row] + 1]++;
        }
        for (int owner = 0; owner < ownerCount; owner++) {
            starts[owner + 1] += starts[owner];
        }
        int[] next = starts.clone();
        order = order.length < size ? new int[size] : order;
        for (int row = 0; row < size; row++) {
            order[next[owners[row]]++] = row;
        }
    }

    int count(int owner) {
        return starts[owner + 1] - starts[owner];
    }

    /** Whether an owner's rows take about as many bytes as their sketch would, or fewer. */
    boolean areFew(int owner) {
        return count(owner) <= width / 2 + 16;
    }

    void write(int owner, Wire out) {
        for (int k = starts[owner]; k < starts[owner + 1]; k++) {
            out.putDoubles(values, order[k] * stride, stride);
            if (folded) {
                out.putText(folds[order[k]]);
            }
        }
    }

    /** Takes in so many rows that {@link #write} wrote. */
    void read(int owner, int count, Wire in) {
        reserve(count);
        for (int end = size + count; size < end; size++) {
            owners[size] = owner;
            in.getDoubles(values, size * stride, stride);
            if (folded) {
                folds[size] = in.getText();
            }
        }
    }

    /** Adds an owner's rows to its sketches. */
    void reduce(int owner, Sketches sketches) {
        int[] rows = Arrays.copyOfRange(order, starts[owner], starts[owner + 1]);
        sketches.counts().merge(new RowCounts(rows.length, 0, 0, 0));
        if (factors.length > 0) {
            sketches.see(codes(rows));
        }
        if (folded) {
            Positions.by(rows.length, i -> folds[rows[i]]).forEach((fold, own) -> {
                Arrays.setAll(own, i -> rows[own[i]]);
                reduce(own, fold, sketches);
            });
        } else {
            reduce(rows, "", sketches);
        }
    }

    private int[][] codes(int[] rows) {
        int[][] codes = new int[variables][0];
        for (int f = 0; f < factors.length; f++) {
            int at = stride - factors.length + f;
            codes[factors[f]] = new int[rows.length];
            Arrays.setAll(codes[factors[f]], i -> (int) values[rows[i] * stride + at]);
        }
        return codes;
    }

    private void reduce(int[] rows, String fold, Sketches sketches) {
        for (int from = 0; from < rows.length; from += Frame.CAPACITY) {
            int n = Math.min(Frame.CAPACITY, rows.length - from);
            // A stride of exactly 2ⁿ would map every column to the same cache sets.
            block = block.rows() < n ? new Matrix(n + 8, width) : block;
            double[] weights = weighted ? new double[n] : null;
            for (int i = 0; i < n; i++) {
                int at = rows[from + i] * stride;
                block.set(i, 0, 1);
                for (int j = 1; j < width; j++) {
                    block.set(i, j, values[at++]);
                }
                if (weights != null) {
                    weights[i] = values[at];
                }
            }
            sketches.of(fold, reduction, width).add(new Block(block, n, weights));
        }
    }
}
