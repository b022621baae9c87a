package io.plumbline.internal.infer;

import io.plumbline.internal.numeric.Sketch;

/** The pass of a robust covariance: it gathers the meat that goes between the fit's bread. */
interface Sandwich extends Analysis<Meat> {
    Estimates bread();

    @Override
    default Meat merge(Meat first, Meat second) {
        return first.plus(second);
    }

    @Override
    default long stateBytes() {
        return bread().responses().size() * Sketch.bytes(bread().rank());
    }
}
