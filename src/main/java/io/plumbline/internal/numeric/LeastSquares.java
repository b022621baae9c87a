package io.plumbline.internal.numeric;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.stream.IntStream;

/**
 * Least squares from a triangular factor, taking columns in order and aliasing those that earlier ones explain, as R
 * does. Everything here is in the factor's shifted coordinates.
 *
 * <p>A column is aliased when what remains of it is no more than rounding could have left. If x ≈ Σ cₖxₖ, that is a
 * small multiple of ‖x‖ + Σ|cₖ|‖xₖ‖, which does not change with units, and keeps in step with the remainder as rows
 * are added.
 */
public final class LeastSquares {
    /** Up to so many columns are regressed on the earlier ones together. */
    private static final int BATCH = 48;

    /** Below this rank the factor stays in cache, and a batch gains nothing. */
    private static final int WORTH_BATCHES = 200;

    private final Triangle triangle;
    private final int predictors;
    /** The factor, rotated so that the kept columns are triangular among themselves. */
    private final Matrix rotated;

    private final int[] kept;
    private final Matrix r;
    private final Matrix inverse;
    /** For each aliased column, its coefficients on the kept columns before it. */
    private final Map<Integer, double[]> aliases = new LinkedHashMap<>();

    /** Regresses the columns after the first {@code predictors} on those first ones. */
    public LeastSquares(Triangle triangle, int predictors) {
        this.triangle = triangle;
        this.predictors = predictors;
        rotated = triangle.r().copy();
        int[] chosen = new int[predictors];
        Matrix basis = new Matrix(predictors, predictors);
        Matrix basisInverse = new Matrix(predictors, predictors);
        int rank = 0;
        Queue<double[]> foreseen = new ArrayDeque<>(0);
        int batch = BATCH;
        for (int j = 0; j < predictors; j++) {
            if (!foreseen.isEmpty() && foreseen.element().length != rank) {
                // The column before was aliased after all. Smaller batches waste less where that keeps happening.
                foreseen.clear();
                batch = Math.max(1, batch / 4);
            }
            if (foreseen.isEmpty() && rank >= WORTH_BATCHES) {
                foreseen.addAll(foresee(basis, rank, j, Math.min(predictors, j + batch)));
                batch = Math.min(BATCH, batch + 1);
            }
            double[] column = rotated.column(j);
            double[] c = foreseen.isEmpty() ? Triangular.solve(basis, Arrays.copyOf(column, rank)) : foreseen.remove();
            if (rank == triangle.rows() || Blas.norm(j + 1 - rank, column, rank) <= noise(j, chosen, c)) {
                aliases.put(j, c);
                continue;
            }
            Householder.eliminate(rotated, rank, j);
            basis.setColumn(rank, rotated.column(j));
            double pivot = basis.get(rank, rank);
            for (int k = 0; k < rank; k++) {
                basisInverse.set(k, rank, -c[k] / pivot);
            }
            basisInverse.set(rank, rank, 1 / pivot);
            chosen[rank++] = j;
        }
        kept = Arrays.copyOf(chosen, rank);
        r = rank == predictors ? basis : basis.slice(0, rank, 0, rank);
        inverse = rank == predictors ? basisInverse : basisInverse.slice(0, rank, 0, rank);
    }

    /**
     * The coefficients of each of some columns on the kept ones before it, supposing that only those are aliased whose
     * own rounding error explains what remains of them. Overwrites the basis beyond its rank.
     */
    private List<double[]> foresee(Matrix basis, int rank, int from, int to) {
        Matrix columns = rotated.slice(0, to, from, to);
        int[] ranks = new int[to - from];
        int next = rank;
        for (int k = 0; k < ranks.length; k++) {
            ranks[k] = next;
            double remainder = Blas.norm(from + k + 1 - next, columns.data(), columns.offset(k) + next);
            if (next < triangle.rows() && remainder > triangle.noise(from + k)) {
                Householder.eliminate(columns, next, k);
                System.arraycopy(columns.data(), columns.offset(k), basis.data(), basis.offset(next), next + 1);
                next++;
            }
        }
        Matrix solved = new Matrix(ranks[ranks.length - 1], ranks.length);
        for (int k = 0; k < ranks.length; k++) {
            System.arraycopy(columns.data(), columns.offset(k), solved.data(), solved.offset(k), ranks[k]);
        }
        Triangular.solveInPlace(basis, solved);
        return IntStream.range(0, ranks.length)
                .mapToObj(k -> Arrays.copyOf(solved.column(k), ranks[k]))
                .toList();
    }

    private double noise(int column, int[] basis, double[] c) {
        double sum = triangle.noise(column);
        for (int k = 0; k < c.length; k++) {
            sum += Math.abs(c[k]) * triangle.noise(basis[k]);
        }
        return sum;
    }

    public Triangle triangle() {
        return triangle;
    }

    public int predictors() {
        return predictors;
    }

    public int responses() {
        return triangle.width() - predictors;
    }

    public int rank() {
        return kept.length;
    }

    /** The columns that are not aliased, in order. */
    public int[] kept() {
        return kept.clone();
    }

    public int[] aliased() {
        int[] aliased = new int[aliases.size()];
        int next = 0;
        for (int column : aliases.keySet()) {
            aliased[next++] = column;
        }
        return aliased;
    }

    /** The triangular factor of the kept columns. */
    public Matrix r() {
        return r;
    }

    /** R⁻¹. */
    public Matrix inverse() {
        return inverse;
    }

    /** Qᵀy: the response's coordinate along each kept column, once that is orthogonal to the earlier ones. */
    public double[] effects(int response) {
        return Arrays.copyOf(rotated.column(predictors + response), rank());
    }

    /**
     * For each response, the length of what a run of the kept columns explains once all the others are in the model.
     *
     * <p>That is the effects' projection on those rows of R⁻¹. In reverse order the rows start as a triangle, so only
     * the kept columns after the run have to be factored into it.
     */
    public double[] explainedLast(int from, int count) {
        int end = from + count;
        int after = rank() - end;
        double[] lengths = new double[responses()];
        if (after == 0) {
            Arrays.setAll(lengths, k -> Blas.norm(count, effects(k), from));
            return lengths;
        }
        Matrix head = new Matrix(count + lengths.length, count + lengths.length);
        Matrix tail = new Matrix(after, head.columns());
        for (int j = 0; j < head.columns(); j++) {
            double[] column = j < count ? inverse.row(end - 1 - j) : effects(j - count);
            for (int i = 0; i < count; i++) {
                head.set(i, j, column[end - 1 - i]);
            }
            System.arraycopy(column, end, tail.data(), tail.offset(j), after);
        }
        Householder.update(head, tail, after);
        Arrays.setAll(lengths, k -> Blas.norm(count, head.data(), head.offset(count + k)));
        return lengths;
    }

    /** The coefficients of the kept columns. */
    public double[] coefficients(int response) {
        return Triangular.solve(r, effects(response));
    }

    /** A short vector with the same length as the residuals, and the same products with other responses'. */
    public double[] residuals(int response) {
        return Arrays.copyOfRange(rotated.column(predictors + response), rank(), triangle.width());
    }

    /** The square root of the residual sum of squares. */
    public double residualNorm(int response) {
        return rank() == triangle.rows() ? 0 : Blas.norm(residuals(response));
    }

    /** Whether the residuals are no more than rounding noise. */
    public boolean fitsPerfectly(int response) {
        return residualNorm(response) <= residualNoise(response);
    }

    /** A bound on the rounding error in {@link #residualNorm}. */
    public double residualNoise(int response) {
        return noise(predictors + response, kept, coefficients(response));
    }

    /** One column for each aliased one: a combination of the shifted predictors that is zero on every row. */
    public Matrix nullSpace() {
        Matrix space = new Matrix(predictors, aliases.size());
        int next = 0;
        for (Map.Entry<Integer, double[]> alias : aliases.entrySet()) {
            double[] c = alias.getValue();
            for (int k = 0; k < c.length; k++) {
                space.set(kept[k], next, -c[k]);
            }
            space.set(alias.getKey(), next++, 1);
        }
        return space;
    }

    /** One value for each predictor from one for each kept column: zero for the aliased. */
    public double[] scatter(double[] values) {
        double[] all = new double[predictors];
        for (int k = 0; k < kept.length; k++) {
            all[kept[k]] = values[k];
        }
        return all;
    }
}
