package io.plumbline.ml;

import java.io.Serializable;
import scala.runtime.AbstractFunction1;

/** Checks a Tweedie power. No distribution has one between 0 and 1. */
final class VariancePower extends AbstractFunction1<Object, Object> implements Serializable {
    private static final long serialVersionUID = 1L;

    @Override
    public Object apply(Object value) {
        return value instanceof Double power && (power == 0 || power >= 1);
    }
}
