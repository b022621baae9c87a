package io.plumbline.internal.estimate;

import io.plumbline.internal.absorb.Weighting;
import io.plumbline.internal.design.DesignBlock;
import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.ModelFrame;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.family.Distribution;
import io.plumbline.internal.family.WorkingRows;
import io.plumbline.internal.infer.Outcomes;
import io.plumbline.internal.numeric.Block;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Sketch;
import java.io.Serializable;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One iteration: the deviance at some coefficients, and the weighted regression whose solution is the step from them.
 *
 * @param reduction null for no sketch, where absorbed effects must be taken out of this {@link Weighting} first
 * @param predictor null to start from the responses themselves, so that the step is from zero
 * @param lastStep the step that led here, to see how it moved the rows; or null
 */
record IrlsPass(
        Recipe recipe,
        Distribution distribution,
        @Nullable Reduction reduction,
        @Nullable LinearPredictor predictor,
        @Nullable LinearPredictor lastStep)
        implements Pass<Evaluated, IrlsPass.Sums>, Weighting {

    /** A working residual beyond this is that of a response which the fit holds to be nearly impossible. */
    private static final double SURPRISING = 1e4;

    /** The rounding error of a larger one would drown all the others. */
    private static final double LARGEST = 1e12;

    /** All weighted by the prior weights. */
    static final class Sums implements Serializable {
        private static final long serialVersionUID = 1L;

        final Sketch sketch;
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

        private Sums(Sketch sketch) {
            this.sketch = sketch;
        }
    }

    @Override
    public Task<Evaluated, Sums> start(Partition partition) {
        Sums sums = new Sums(reduction == null ? Reduction.TSQR.empty(0) : reduction.empty(new Layout(recipe).width()));
        return Task.of(sums, block -> {
            DesignBlock x = new DesignBlock(block, reduction == Reduction.GRAM);
            Block weighted = reweight(block, x, sums);
            if (reduction != null) {
                x.addTo(sums.sketch, weighted);
            }
        });
    }

    @Override
    public Block block(Evaluated block) {
        return reweight(block, new DesignBlock(block, false), new Sums(Reduction.TSQR.empty(0)));
    }

    private Block reweight(Evaluated block, DesignBlock x, Sums sums) {
        ModelFrame rows = block.rows();
        double[] y = rows.observed()[0];
        double[] prior = block.split().priorWeightsOf(rows);
        double[] eta = predictor == null ? startingValues(rows, prior) : rows.plusOffset(predictor.on(x));
        WorkingRows working = WorkingRows.at(distribution, y, eta);
        double[] response = working.residual();
        double[] weights = working.weight();
        if (lastStep != null) {
            double[] moves = lastStep.on(x);
            sums.separation.add(distribution.link(), y, eta, working, moves);
            for (int i = 0; i < eta.length; i++) {
                sums.descent += prior[i] * weights[i] * response[i] * moves[i];
            }
        }
        double unit = distribution.link().isUnitless() ? 1 : 0;
        // Summed apart for each block, which keeps the rounding errors small.
        double deviance = 0;
        double pearson = 0;
        double size = 0;
        for (int i = 0; i < eta.length; i++) {
            weights[i] *= prior[i];
            if (Math.abs(response[i]) > SURPRISING && unit > 0) {
                double score = weights[i] * response[i];
                sums.uncounted += 2 * score * (distribution.link().apply(working.mean()[i]) - eta[i]);
                // The row pulls as hard as before, and still weighs next to nothing.
                response[i] = Math.copySign(Math.min(LARGEST, Math.abs(response[i])), score);
                weights[i] = score / response[i];
            }
            deviance += prior[i] * distribution.family().deviance(y[i], working.mean()[i]);
            pearson += weights[i] * response[i] * response[i];
            size += weights[i] * (eta[i] * eta[i] + unit);
        }
        sums.deviance += deviance;
        sums.pearson += pearson;
        sums.size += size;
        sums.valid &= working.valid();
        if (predictor == null) {
            double[] offset = rows.plusOffset(new double[0]);
            for (int i = 0; i < eta.length; i++) {
                // A row that the link cannot take as it is, such as 0 for a logarithm, sits this iteration out.
                response[i] += Double.isFinite(eta[i]) ? eta[i] - offset[i] : 0;
                sums.weight += prior[i];
                sums.response += prior[i] * y[i];
                sums.offset += prior[i] * offset[i];
            }
        }
        return x.with(response, weights);
    }

    private double[] startingValues(ModelFrame rows, double[] prior) {
        double[] y = rows.observed()[0];
        Outcomes.check(recipe, distribution.family(), rows);
        return IntStream.range(0, rows.rows())
                .mapToDouble(
                        i -> distribution.link().apply(distribution.family().start(y[i], prior[i])))
                .toArray();
    }

    @Override
    public Sums merge(Sums first, Sums second) {
        first.sketch.merge(second.sketch);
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
        return Sketch.bytes(new Layout(recipe).width());
    }
}
