package io.plumbline.internal.design.function;

import java.io.Serializable;
import java.util.Collection;
import java.util.Comparator;

/** An order of levels that is neither that of their text nor that of their values. */
public interface Sorting extends Serializable {
    /** A comparator for the levels that were found. */
    Comparator<String> among(Collection<String> found);

    /** Whether some text could be one of the levels. */
    boolean mayHave(String level);
}
