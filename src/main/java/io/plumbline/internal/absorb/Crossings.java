package io.plumbline.internal.absorb;

/**
 * Products with the part of DᵀWD that lies off its diagonal, where D has a column for each level. Vectors hold k numbers
 * for each level: of the largest factor, which is called the first, or of the rest.
 */
interface Crossings {
    double[] toFirst(double[] rest, int k);

    double[] toRest(double[] first, double[] rest, int k);

    /** For each level of the rest, how much of its weight the first factor explains; 0 if that is not known. */
    double[] overlaps(double[] weights);

    /** The most iterations that are worth trying. */
    int patience();
}
