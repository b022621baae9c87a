package io.plumbline.internal.estimate;

import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.design.ModelFrame;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.family.Distribution;
import io.plumbline.internal.family.Family;
import io.plumbline.internal.family.Link;
import io.plumbline.internal.family.WorkingRows;
import java.io.Serializable;

/**
 * The last read of a generalized linear model: how well it fits, and how well its null model does.
 *
 * @param nullEta the null model's η, without the offset
 * @param frequency whether weights count rows
 */
record GoodnessPass(
        Distribution distribution,
        LinearPredictor predictor,
        double nullEta,
        double deviance,
        double nobs,
        double weight,
        boolean frequency)
        implements Pass<Evaluated, GoodnessPass.Goodness> {

    static final class Goodness implements Serializable {
        private static final long serialVersionUID = 1L;

        double deviance;
        double nullDeviance;
        double pearson;
        double logLikelihood;

        /** Whether some response is not at an end of its range, and so could show overdispersion. */
        boolean interior;

        /** Whether some share is not one of a whole number of successes. */
        boolean fractional;

        /** Rows whose means have reached the end of the family's range at a finite η. */
        long onEdge;

        /** Rows whose means are at one end of the range, and whose responses are not. */
        long impossible;

        private Goodness plus(Goodness other) {
            deviance += other.deviance;
            nullDeviance += other.nullDeviance;
            pearson += other.pearson;
            logLikelihood += other.logLikelihood;
            interior |= other.interior;
            fractional |= other.fractional;
            onEdge += other.onEdge;
            impossible += other.impossible;
            return this;
        }
    }

    @Override
    public Task<Evaluated, Goodness> start(Partition partition) {
        Family.Density density =
                distribution.family().density(deviance, nobs, weight).orElse((y, mean, prior, trials) -> Double.NaN);
        Goodness total = new Goodness();
        return Task.of(total, block -> total.plus(of(block, density)));
    }

    private Goodness of(Evaluated block, Family.Density density) {
        Family family = distribution.family();
        Link link = distribution.link();
        ModelFrame rows = block.rows();
        double[] y = rows.observed()[0];
        double[] weights = block.split().explicitWeightsOf(rows);
        double[] offset = rows.offset();
        WorkingRows working = WorkingRows.at(distribution, y, predictor.eta(block));
        double nullMean = link.mean(nullEta);
        double near = 1e-7 * (link.isUnitless() ? 1 : Math.abs(nullEta));
        // Otherwise the weight of a share is its trials.
        boolean weighsRows = frequency || rows.trials() != null;
        Goodness part = new Goodness();
        for (int i = 0; i < weights.length; i++) {
            double mean = working.mean()[i];
            double residual = working.residual()[i];
            double trials = rows.trials(i);
            double prior = weights[i] * trials;
            part.deviance += prior * family.deviance(y[i], mean);
            part.nullDeviance +=
                    prior * family.deviance(y[i], offset == null ? nullMean : link.mean(nullEta + offset[i]));
            part.pearson += prior * working.weight()[i] * residual * residual;
            part.logLikelihood += weighsRows
                    ? weights[i] * density.at(y[i], mean, 1, trials)
                    : density.at(y[i], mean, weights[i], trials);
            boolean extreme = family.side(y[i]) != 0;
            part.interior |= !extreme;
            double successes = y[i] * (weighsRows ? trials : prior);
            part.fractional |= family.takesShares() && !extreme && Math.abs(successes - Math.rint(successes)) > 1e-3;
            if (link.isSaturated(mean)) {
                part.impossible += residual == 0 ? 0 : 1;
            } else if (extreme && !link.isOutOfReach(y[i]) && Math.abs(residual) < near) {
                part.onEdge++;
            }
        }
        return part;
    }

    @Override
    public Goodness merge(Goodness first, Goodness second) {
        return first.plus(second);
    }
}
