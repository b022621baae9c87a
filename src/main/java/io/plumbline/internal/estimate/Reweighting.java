package io.plumbline.internal.estimate;

import io.plumbline.internal.absorb.Weighting;
import io.plumbline.internal.design.DesignBlock;
import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.design.ModelFrame;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.family.Distribution;
import io.plumbline.internal.family.WorkingRows;
import io.plumbline.internal.infer.Outcomes;
import io.plumbline.internal.numeric.Block;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The weighted regression whose solution is the step from some coefficients.
 *
 * @param predictor null to start from the responses themselves, so that the step is from zero
 */
record Reweighting(
        Recipe recipe, Distribution distribution, @Nullable LinearPredictor predictor) implements Weighting {
    /** A working residual beyond this is that of a response which the fit holds to be nearly impossible. */
    private static final double SURPRISING = 1e4;

    /** The rounding error of a larger one would drown all the others. */
    private static final double LARGEST = 1e12;

    /** The rows of a block at those coefficients. */
    record At(ModelFrame rows, double[] y, double[] prior, double[] eta, WorkingRows working) {}

    @Override
    public Block block(Evaluated block) {
        DesignBlock x = new DesignBlock(block, false);
        At at = at(block, x);
        weigh(at);
        return regression(x, at);
    }

    At at(Evaluated block, DesignBlock x) {
        ModelFrame rows = block.rows();
        double[] y = rows.observed()[0];
        double[] prior = block.split().priorWeightsOf(rows);
        double[] eta = predictor == null ? startingValues(rows, prior) : rows.plusOffset(predictor.on(x));
        return new At(rows, y, prior, eta, WorkingRows.at(distribution, y, eta));
    }

    boolean isSurprising(double residual) {
        return Math.abs(residual) > SURPRISING && distribution.link().isUnitless();
    }

    /** Multiplies the working weights by the prior ones, and bounds the working residuals, in place. */
    void weigh(At at) {
        double[] residuals = at.working.residual();
        double[] weights = at.working.weight();
        for (int i = 0; i < at.eta.length; i++) {
            weights[i] *= at.prior[i];
            if (isSurprising(residuals[i])) {
                // The row pulls as hard as before, and still weighs next to nothing.
                double score = weights[i] * residuals[i];
                residuals[i] = Math.copySign(Math.min(LARGEST, Math.abs(residuals[i])), score);
                weights[i] = score / residuals[i];
            }
        }
    }

    /** Of rows that were weighed. It uses up their working residuals. */
    Block regression(DesignBlock x, At at) {
        double[] response = at.working.residual();
        if (predictor == null) {
            double[] offset = at.rows.plusOffset(new double[0]);
            for (int i = 0; i < at.eta.length; i++) {
                // A row that the link cannot take as it is, such as 0 for a logarithm, sits this iteration out.
                response[i] += Double.isFinite(at.eta[i]) ? at.eta[i] - offset[i] : 0;
            }
        }
        return x.with(response, at.working.weight());
    }

    private double[] startingValues(ModelFrame rows, double[] prior) {
        double[] y = rows.observed()[0];
        Outcomes.check(recipe, distribution.family(), rows);
        return IntStream.range(0, rows.rows())
                .mapToDouble(
                        i -> distribution.link().apply(distribution.family().start(y[i], prior[i])))
                .toArray();
    }
}
