package io.plumbline.internal.run;

import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.design.Period;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.job.Job;
import java.io.IOException;
import java.io.Serializable;
import java.util.Set;

/** Where a backtest's sketches come from: the pass that fitted the model, or a state. */
interface History {
    /**
     * The training rows by period.
     *
     * @param recipe the model's design, with the levels of all periods
     * @param periods under the saturated form of that design
     */
    record Dated(Recipe recipe, Periods periods) {}

    /** What the fit left, unless it is asked for {@code TSQR} and has cross-products. */
    Dated dated(Job.Solver solver) throws IOException;

    /** A pass over the training rows of some periods, and perhaps of others too. */
    <S extends Serializable> S read(Set<Period> periods, String purpose, Recipe recipe, Pass<Evaluated, S> pass);
}
