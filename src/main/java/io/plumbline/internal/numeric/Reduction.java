package io.plumbline.internal.numeric;

import java.util.Locale;

/** The two ways to reduce a tall matrix, and the rounding error that each leaves. */
public enum Reduction {
    /** Cross-products: the fastest, but it squares the condition number. */
    GRAM(1e-7),
    /** Householder QR, block by block (Demmel, Grigori, Hoemmen and Langou, 2012). */
    TSQR(2e-13);

    private final double noise;

    Reduction(double noise) {
        this.noise = noise;
    }

    /** A generous bound on what rounding leaves of an exactly dependent column, relative to the columns involved. */
    public double noise() {
        return noise;
    }

    /** A sketch of no rows, for blocks of the given width. */
    public Sketch empty(int width) {
        return this == GRAM ? new GramSketch(width) : new TsqrSketch(width);
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
