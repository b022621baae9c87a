package io.plumbline.internal.estimate;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.design.DesignBlock;
import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.family.Distribution;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Sketch;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * One iteration: the deviance at some coefficients, and the sketch of the regression that gives the step from them.
 *
 * @param reduction null for no sketch, where absorbed effects must be taken out of the regression first
 * @param lastStep the step that led here, to see how it moved the rows; or null
 */
record IrlsPass(
        Reweighting reweighting,
        @Nullable Reduction reduction,
        @Nullable LinearPredictor lastStep) implements Pass<Evaluated, IrlsPass.Sums> {

    /** All weighted by the prior weights. */
    static final class Sums implements Serializable {
        private static final long serialVersionUID = 1L;

        final @Nullable Sketch sketch;
        final Separation separation = new Separation();
        boolean valid = true;
        double weight;
        double response;
        double offset;
        double deviance;
        double pearson;

        /** What the deviance lacks, because means near the end of their range are rounded, or held short of it. */
        double uncounted;

        /** Half the rate at which the deviance falls here, along the last step. */
        double descent;

        /** What {@code pearson} would be if each working residual were as large as η: the scale of its rounding. */
        double size;

        private Sums(@Nullable Sketch sketch) {
            this.sketch = sketch;
        }
    }

    @Override
    public Task<Evaluated, Sums> start(Partition partition) {
        Sums sums = new Sums(reduction == null ? null : reduction.empty(width()));
        return Task.of(sums, block -> {
            DesignBlock x = new DesignBlock(block, reduction == Reduction.GRAM);
            Reweighting.At at = reweighting.at(block, x);
            if (lastStep != null) {
                addMoves(at, lastStep.on(x), sums);
            }
            if (reweighting.predictor() == null) {
                addMeans(at, sums);
            }
            reweighting.weigh(at);
            addFit(at, sums);
            if (sums.sketch != null) {
                x.addTo(sums.sketch, reweighting.regression(x, at));
            }
        });
    }

    /** Of rows that are not weighed yet. */
    private void addMoves(Reweighting.At at, double[] moves, Sums sums) {
        double[] prior = at.prior();
        double[] weights = at.working().weight();
        double[] residuals = at.working().residual();
        sums.separation.add(reweighting.distribution().link(), at.y(), at.eta(), at.working(), moves);
        for (int i = 0; i < at.eta().length; i++) {
            sums.descent += prior[i] * weights[i] * residuals[i] * moves[i];
        }
    }

    private static void addMeans(Reweighting.At at, Sums sums) {
        double[] prior = at.prior();
        double[] offset = at.rows().plusOffset(new double[0]);
        for (int i = 0; i < at.eta().length; i++) {
            sums.weight += prior[i];
            sums.response += prior[i] * at.y()[i];
            sums.offset += prior[i] * offset[i];
        }
    }

    /** Of rows that are weighed. */
    private void addFit(Reweighting.At at, Sums sums) {
        Distribution distribution = reweighting.distribution();
        double[] eta = at.eta();
        double[] means = at.working().mean();
        double[] weights = at.working().weight();
        double[] residuals = at.working().residual();
        double unit = distribution.link().isUnitless() ? 1 : 0;
        // Summed apart for each block, which keeps the rounding errors small.
        double deviance = 0;
        double pearson = 0;
        double size = 0;
        for (int i = 0; i < eta.length; i++) {
            double score = weights[i] * residuals[i];
            if (reweighting.isSurprising(residuals[i])) {
                sums.uncounted += 2 * score * (distribution.link().apply(means[i]) - eta[i]);
            }
            deviance += at.prior()[i] * distribution.family().deviance(at.y()[i], means[i]);
            pearson += score * residuals[i];
            size += weights[i] * (eta[i] * eta[i] + unit);
        }
        sums.deviance += deviance;
        sums.pearson += pearson;
        sums.size += size;
        sums.valid &= at.working().valid();
    }

    @Override
    public Sums merge(Sums first, Sums second) {
        if (first.sketch != null) {
            first.sketch.merge(requireNonNull(second.sketch));
        }
        first.separation.merge(second.separation);
        first.valid &= second.valid;
        first.weight += second.weight;
        first.response += second.response;
        first.offset += second.offset;
        first.deviance += second.deviance;
        first.pearson += second.pearson;
        first.uncounted += second.uncounted;
        first.descent += second.descent;
        first.size += second.size;
        return first;
    }

    @Override
    public long stateBytes() {
        return reduction == null ? 0 : Sketch.bytes(width());
    }

    private int width() {
        return new Layout(reweighting.recipe()).width();
    }
}
