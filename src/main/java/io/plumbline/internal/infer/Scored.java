package io.plumbline.internal.infer;

import io.plumbline.internal.design.Design;
import io.plumbline.internal.design.ModelFrame;
import io.plumbline.internal.design.Split;
import io.plumbline.internal.numeric.Matrix;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Some rows of a frame under a fit. What several analyses need is computed once. */
final class Scored {
    private final ModelFrame rows;
    private final Matrix block;
    private final Estimates estimates;
    private final Scorer scorer;
    private final double[] weights;
    private final boolean frequency;
    private final List<double[]> residuals;
    private final Map<Integer, Influence> influences = new HashMap<>();
    private double @Nullable [] leverages;

    Scored(Design design, ModelFrame rows, Split split, Estimates estimates, boolean frequency) {
        this.rows = rows;
        this.estimates = estimates;
        this.frequency = frequency;
        block = design.fill(rows);
        scorer = new Scorer(estimates, block, rows.rows());
        weights = split.explicitWeightsOf(rows);
        residuals = IntStream.range(0, rows.responses().length)
                .mapToObj(k -> scorer.residuals(k, rows.responses()[k]))
                .toList();
    }

    public int size() {
        return rows.rows();
    }

    /** Where a row is in its frame. */
    public int source(int row) {
        return rows.source()[row];
    }

    /** The shifted design. */
    public Matrix block() {
        return block;
    }

    /** The rows in the basis that made the training rows orthonormal. */
    public Matrix coordinates() {
        return scorer.coordinates();
    }

    public double[] weights() {
        return weights;
    }

    /** The weight of one observation: a frequency stands for several observations, each of weight 1. */
    public double precision(int row) {
        return frequency ? 1 : weights[row];
    }

    /** How many observations each row stands for. */
    double[] copies() {
        return IntStream.range(0, size())
                .mapToDouble(i -> frequency ? weights[i] : 1)
                .toArray();
    }

    /** The response less any offset. */
    double[] response(int response) {
        return rows.responses()[response];
    }

    double[] observed(int response) {
        return rows.plusOffset(response(response));
    }

    double[] fitted(int response) {
        return rows.plusOffset(scorer.fitted(response));
    }

    public double[] residuals(int response) {
        return residuals.get(response);
    }

    /** The residuals times the square roots of any precision weights. */
    double[] weightedResiduals(int response) {
        return IntStream.range(0, size())
                .mapToDouble(i -> residuals(response)[i] * Math.sqrt(precision(i)))
                .toArray();
    }

    /** The leverage of a row of weight 1 at the same place. */
    double unitLeverage(int row) {
        if (leverages == null) {
            leverages = scorer.leverages();
        }
        return leverages[row];
    }

    public double leverage(int row) {
        return unitLeverage(row) * precision(row);
    }

    Influence influence(int response) {
        return influences.computeIfAbsent(
                response,
                k -> Influence.of(
                        weightedResiduals(k),
                        IntStream.range(0, size()).mapToDouble(this::leverage).toArray(),
                        estimates,
                        k));
    }
}
