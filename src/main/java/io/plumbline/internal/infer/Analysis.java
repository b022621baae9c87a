package io.plumbline.internal.infer;

import io.plumbline.internal.engine.Pass;
import java.io.Serializable;

/** A pass over the residuals. All that a job asks for share one read. */
public interface Analysis<S extends Serializable> extends Pass<ScoredFrame, S> {
    /** Says what the state of all rows shows. */
    void report(S state, Findings findings);
}
