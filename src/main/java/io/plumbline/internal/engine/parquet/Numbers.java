package io.plumbline.internal.engine.parquet;

/** A vector that has its rows ready as a frame wants them. */
public interface Numbers {
    /** NaN for a null, and seconds for a timestamp. The next batch overwrites them. */
    double[] numbers();
}
