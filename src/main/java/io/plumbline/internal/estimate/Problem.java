package io.plumbline.internal.estimate;

import io.plumbline.internal.absorb.Absorber;
import io.plumbline.internal.design.Draft;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Reader;
import io.plumbline.internal.infer.Inference;
import io.plumbline.internal.infer.Ols;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Sketch;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What an estimator may ask for. Whether a sketch comes from rows, a state or a group, and by which solver, is hidden. */
public interface Problem extends Reader {
    /** How much of a sketch an estimator relies on. */
    enum Precision {
        /** Only its cross-products. */
        CROSS_PRODUCTS,
        /** Ten digits of the solution, but not its exact rank. */
        DIGITS,
        /** Ten digits, and which columns are aliased. */
        RANK,
        /** The same for every subset of the terms. */
        RANK_OF_SUBSETS,
        /** The same for any regression among the terms, the responses and the instruments. */
        RANK_WITH_INSTRUMENTS
    }

    /**
     * The training rows, reduced.
     *
     * @param full the least squares fit of all terms
     * @param folds the parts of its sketch, if there are folds
     */
    record Solved(Ols full, List<Sketch> folds) {}

    Solved solve(Precision precision) throws IOException;

    /**
     * A fit of some of the terms, refined by more passes if it has lost digits.
     *
     * @param ifCheap whether to refine an accurate one too, where that costs next to nothing
     */
    Ols refine(Ols fit, boolean ifCheap);

    /** For a formula with absorbed factors, once it has been solved: what takes them out of reweighted rows. */
    Absorber absorber();

    /** The reduction for a sketch that the estimator makes in a pass of its own. */
    Reduction reduction();

    /**
     * Solves such a sketch, of reweighted rows. Empty if it must be made again, because {@link #reduction} has become a
     * more accurate one.
     *
     * @param rank that of the design
     */
    Optional<Ols> solve(Layout layout, Sketch sketch, int rank);

    /** Whether the standard errors will come from the residuals, and not from the model's variance. */
    boolean isRobust();

    /** The terms of the first stage, for a formula that has one. */
    Draft.SmallerModel instruments();

    Inference inference();

    /** By name, the formulas that the model is tested against. */
    Map<String, Draft.SmallerModel> smallerModels();
}
