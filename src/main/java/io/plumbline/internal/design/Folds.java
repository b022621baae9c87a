package io.plumbline.internal.design;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * How the training rows are split for cross-validation.
 *
 * @param random how many folds to draw; 0 if there are none, or if a column names them
 */
public record Folds(int random, @Nullable String column) implements Serializable {
    public static final Folds NONE = new Folds(0, null);
    public static final int MAX = 200;

    public boolean exist() {
        return random > 0 || column != null;
    }

    /** How many sketches to allow for. A column's folds are not known before the pass. */
    public int expected() {
        return column != null ? 10 : Math.max(1, random);
    }
}
