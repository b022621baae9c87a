package io.plumbline.internal.infer;

import io.plumbline.internal.absorb.Absorption;
import io.plumbline.internal.design.Design;
import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.Sampling;
import io.plumbline.internal.design.Split;
import io.plumbline.internal.design.function.UnseenLevels;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Pass;
import org.jspecify.annotations.Nullable;

/**
 * A frame under a fit: what the analyses of residuals read.
 *
 * @param heldOut null if the job has no holdout
 * @param unseen how many held-out rows have a level that training did not see
 */
public record ScoredFrame(
        Frame frame, Split split, Scored training, @Nullable Scored heldOut, long unseen) {
    static Pass.Step<Evaluated, ScoredFrame> step(Residuals.Subject fit) {
        Recipe recipe = fit.recipe();
        Sampling sampling = fit.sampling();
        return () -> {
            long[] unseen = {0};
            UnseenLevels rule = sampling.unseenLevels() == Sampling.Unseen.MISSING
                    ? (column, level, known) -> unseen[0]++
                    : UnseenLevels.FAIL;
            Absorption absorption = fit.absorption();
            Design testing = new Design(recipe, rule, absorption == null ? null : absorption.levels(), rule);
            return block -> {
                unseen[0] = 0;
                Split split = block.split();
                Scored heldOut = !sampling.holdsOut()
                        ? null
                        : new Scored(
                                testing,
                                testing.evaluate(block.frame(), split.heldOut().clone()),
                                split,
                                fit);
                Scored training = new Scored(block.design(), block.rows(), split, fit);
                return new ScoredFrame(block.frame(), split, training, heldOut, unseen[0]);
            };
        };
    }
}
