package io.plumbline.internal.design;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.engine.Positions;
import io.plumbline.internal.numeric.Blas;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The variables of a design on the usable rows of one frame, as R's {@code model.frame} gives them.
 *
 * @param source for each row, its position in the frame
 * @param numbers for each variable, its columns; none for a factor
 * @param codes for each variable, the position of each row's level; none for a numeric one
 * @param observed the responses
 * @param responses those less the offset
 * @param offset the sum of the offsets, or null
 * @param trials of which the response is a share, or null
 * @param effects for each absorbed factor, the code of each row's level; none before those are known
 */
public record ModelFrame(
        int[] source,
        double[][][] numbers,
        int[][] codes,
        double[][] observed,
        double[][] responses,
        double @Nullable [] offset,
        double @Nullable [] trials,
        int[][] effects) {
    public int rows() {
        return source.length;
    }

    public double trials(int row) {
        return trials == null ? 1 : trials[row];
    }

    /** Values on the scale of {@link #responses}, back on that of the data. */
    public double[] plusOffset(double[] values) {
        double[] sum = Arrays.copyOf(values, rows());
        if (offset != null) {
            Blas.axpy(sum.length, 1, offset, 0, sum, 0);
        }
        return sum;
    }

    /** These rows, split by a label that each row of the frame has. Labels come in order of first appearance. */
    public Map<String, ModelFrame> by(@Nullable String[] labels) {
        Map<String, ModelFrame> parts = new LinkedHashMap<>();
        Positions.by(rows(), i -> requireNonNull(labels[source[i]]))
                .forEach((label, positions) -> parts.put(label, positions.length == rows() ? this : select(positions)));
        return parts;
    }

    /** Some of these rows, by their ascending positions among them. */
    ModelFrame select(int[] positions) {
        UnaryOperator<double[][]> columns =
                all -> Arrays.stream(all).map(column -> pick(column, positions)).toArray(double[][]::new);
        UnaryOperator<int[]> integers = all -> all.length == 0 ? all : pick(all, positions);
        return new ModelFrame(
                integers.apply(source),
                Arrays.stream(numbers).map(columns).toArray(double[][][]::new),
                Arrays.stream(codes).map(integers).toArray(int[][]::new),
                columns.apply(observed),
                columns.apply(responses),
                offset == null ? null : pick(offset, positions),
                trials == null ? null : pick(trials, positions),
                Arrays.stream(effects).map(integers).toArray(int[][]::new));
    }

    /** The values on these rows, from values on all rows of the frame. */
    public double[] pick(double[] values) {
        return pick(values, source);
    }

    static int[] pick(int[] values, int[] source) {
        int[] picked = new int[source.length];
        for (int i = 0; i < picked.length; i++) {
            picked[i] = values[source[i]];
        }
        return picked;
    }

    static double[] pick(double[] values, int[] source) {
        if (source.length == 0 || source[source.length - 1] == source.length - 1) {
            return values;
        }
        double[] picked = new double[source.length];
        for (int i = 0; i < picked.length; i++) {
            picked[i] = values[source[i]];
        }
        return picked;
    }
}
