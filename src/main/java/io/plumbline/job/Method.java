package io.plumbline.job;

/** How the coefficients are estimated. */
public enum Method {
    OLS,
    RIDGE,
    LASSO,
    ELASTIC_NET,
    PCR,
    BEST_SUBSET,
    FORWARD,
    BACKWARD,
    STEPWISE;

    /** Whether the estimates are biased on purpose, and so have no standard errors. */
    public boolean shrinks() {
        return this == RIDGE || this == PCR || isSparse();
    }

    public boolean isSparse() {
        return this == LASSO || this == ELASTIC_NET;
    }

    /** Whether it fits least squares to some of the terms. */
    public boolean selects() {
        return this != OLS && !shrinks();
    }
}
