package io.plumbline.ml;

/** Makes the compiler keep the signature of {@code summary()} that programs built on the first release link to. */
interface Summarized {
    LinearRegressionSummary summary();
}
