package io.plumbline.internal.design;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.design.function.UnseenLevels;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Texts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gives each row the position of its level, for one factor in one task. */
final class LevelCodes {
    private static final int UNKNOWN = -1;

    private final String factor;
    private final List<String> levels;
    private final Map<String, Integer> codes = new HashMap<>();
    private final @Nullable UnseenLevels unseen;

    /** The code of each id in the reader's present dictionary, as far as rows have needed them. */
    private int[] byId = {};

    private @Nullable Object dictionary;

    /** With no {@code unseen}, a new label becomes the next level. */
    LevelCodes(Recipe.Variable variable, @Nullable UnseenLevels unseen) {
        this.unseen = unseen;
        factor = variable.label();
        levels = new ArrayList<>(variable.levels());
        levels.forEach(level -> codes.put(level, codes.size()));
    }

    List<String> levels() {
        return Collections.unmodifiableList(levels);
    }

    /** The codes of the wanted rows, none of whose labels is missing. A row with no level is no longer wanted. */
    int[] encode(Frame frame, @Nullable String[] labels, boolean[] wanted) {
        Texts column = frame.holding(labels).filter(text -> text.size() > 0).orElse(null);
        if (column != null && column.dictionary() != dictionary) {
            dictionary = column.dictionary();
            byId = new int[column.size()];
            Arrays.fill(byId, UNKNOWN);
        }
        int[] ids = column == null ? null : column.ids();
        int[] found = new int[frame.rows()];
        for (int i = 0; i < found.length; i++) {
            if (!wanted[i]) {
                continue;
            }
            boolean hasId = ids != null && ids[i] < byId.length;
            int code = ids != null && hasId ? byId[ids[i]] : UNKNOWN;
            if (code == UNKNOWN) {
                code = find(requireNonNull(labels[i]));
                wanted[i] = code != UNKNOWN;
                if (ids != null && hasId) {
                    byId[ids[i]] = code;
                }
            }
            found[i] = code;
        }
        return found;
    }

    private int find(String label) {
        Integer code = codes.get(label);
        if (code != null) {
            return code;
        } else if (unseen != null) {
            unseen.found(factor, label, levels);
            return UNKNOWN;
        }
        codes.put(label, levels.size());
        levels.add(label);
        return levels.size() - 1;
    }
}
