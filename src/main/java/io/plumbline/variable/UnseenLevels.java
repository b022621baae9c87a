package io.plumbline.variable;

import io.plumbline.error.InvalidInputException;
import io.plumbline.error.Names;
import java.util.Collection;

/** What to do about a level that the model does not know. If this returns, the row counts as missing. */
public interface UnseenLevels {
    UnseenLevels FAIL = (column, level, known) -> {
        throw new InvalidInputException(
                "'%s' has the level '%s', which the model does not know. Its levels are: %s. Correct the data, or set unseen-levels to \"missing\" to give such rows no prediction.",
                column, level, Names.list(known));
    };

    void found(String column, String level, Collection<String> known);
}
