package io.plumbline.internal.absorb;

import io.plumbline.internal.numeric.Blas;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Solves DᵀWD α = b for several columns at once. The first factor is eliminated exactly, since its block is diagonal.
 * The others are found by conjugate gradients on what that leaves, the Schur complement, scaled by its diagonal.
 */
final class EffectSolver {
    /** A residual this small is rounding noise. */
    private static final double NOISE = 1e-14;

    private final Crossings crossings;
    private final Redundancy redundancy;
    private final double[] shares;
    private final double[] weights;
    private final int first;
    private final int k;

    /** For each level of the rest; 0 where the first factor explains it all. */
    private final double[] inverseDiagonal;

    /** The first factor has so many of the levels, whose weights are given. */
    EffectSolver(Crossings crossings, Redundancy redundancy, double[] weights, int first, int k) {
        this.redundancy = redundancy;
        shares = redundancy.shares(weights);
        this.crossings = crossings;
        this.weights = weights;
        this.first = first;
        this.k = k;
        double[] overlaps = crossings.overlaps(weights);
        inverseDiagonal = new double[overlaps.length];
        Arrays.setAll(inverseDiagonal, level -> {
            double left = weights[first + level] - overlaps[level];
            return left > 1e-13 * weights[first + level] ? 1 / left : 0;
        });
    }

    /** The effects, level by level, with an error in each column's fitted values below a share of its length. Empty if they do not converge. */
    Optional<double[]> solve(double[] sums, double[] lengths, double tolerance) {
        double[] ofFirst = means(Arrays.copyOf(sums, first * k));
        double[] ofRest = new double[sums.length - ofFirst.length];
        if (ofRest.length > 0) {
            double[] residual = Arrays.copyOfRange(sums, ofFirst.length, sums.length);
            Blas.axpy(residual.length, -1, crossings.toRest(ofFirst, ofRest, k), 0, residual, 0);
            if (!iterate(residual, lengths, tolerance, ofFirst, ofRest)) {
                return Optional.empty();
            }
        }
        double[] effects = Arrays.copyOf(ofFirst, sums.length);
        System.arraycopy(ofRest, 0, effects, ofFirst.length, ofRest.length);
        return Optional.of(effects);
    }

    private boolean iterate(double[] residual, double[] lengths, double tolerance, double[] ofFirst, double[] ofRest) {
        redundancy.removeFrom(residual, shares, k);
        double[] direction = scaled(residual);
        double[] size = dots(residual, direction);
        // The error is at most size over the smallest eigenvalue, whose inverse the trace of the inverse Lanczos
        // matrix estimates (Meurant and Tichý, 2019). A small residual alone says little where few rows connect.
        double[] trace = new double[k];
        double[] growth = DoubleStream.generate(() -> 1).limit(k).toArray();
        for (int iteration = 0; iteration < crossings.patience(); iteration++) {
            boolean[] active = new boolean[k];
            for (int j = 0; j < k; j++) {
                double left = Math.sqrt(size[j]);
                active[j] =
                        left > NOISE * lengths[j] && left * Math.sqrt(Math.max(1, trace[j])) > tolerance * lengths[j];
            }
            if (IntStream.range(0, k).noneMatch(j -> active[j])) {
                return true;
            }
            double[] follow = means(crossings.toFirst(direction, k));
            Arrays.setAll(follow, at -> -follow[at]);
            double[] image = crossings.toRest(follow, direction, k);
            for (int at = 0; at < image.length; at++) {
                image[at] += weights[first + at / k] * direction[at];
            }
            double[] curvature = dots(direction, image);
            double[] step = new double[k];
            for (int j = 0; j < k; j++) {
                step[j] = active[j] && curvature[j] > 0 ? size[j] / curvature[j] : 0;
            }
            addColumns(step, follow, ofFirst);
            addColumns(step, direction, ofRest);
            addColumns(Arrays.stream(step).map(length -> -length).toArray(), image, residual);
            redundancy.removeFrom(residual, shares, k);
            double[] next = scaled(residual);
            double[] nextSize = dots(residual, next);
            double[] turn = new double[k];
            for (int j = 0; j < k; j++) {
                turn[j] = step[j] > 0 ? nextSize[j] / size[j] : 0;
                trace[j] += step[j] * growth[j];
                growth[j] = 1 + turn[j] * growth[j];
            }
            addColumns(turn, direction, next);
            direction = next;
            size = nextSize;
        }
        return false;
    }

    /** Divides the first factor's sums by its weights, in place. */
    private double[] means(double[] sums) {
        for (int level = 0; level < first; level++) {
            double inverse = 1 / weights[level];
            for (int at = level * k; at < (level + 1) * k; at++) {
                sums[at] *= inverse;
            }
        }
        return sums;
    }

    private double[] scaled(double[] residual) {
        double[] scaled = new double[residual.length];
        Arrays.setAll(scaled, at -> residual[at] * inverseDiagonal[at / k]);
        return scaled;
    }

    private double[] dots(double[] a, double[] b) {
        double[] dots = new double[k];
        for (int from = 0; from < a.length; from += k) {
            for (int j = 0; j < k; j++) {
                dots[j] += a[from + j] * b[from + j];
            }
        }
        return dots;
    }

    private void addColumns(double[] factors, double[] values, double[] sums) {
        for (int from = 0; from < sums.length; from += k) {
            for (int j = 0; j < k; j++) {
                sums[from + j] += factors[j] * values[from + j];
            }
        }
    }
}
