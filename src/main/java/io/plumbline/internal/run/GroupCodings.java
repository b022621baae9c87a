package io.plumbline.internal.run;

import io.plumbline.internal.design.Draft;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.Recoding;
import io.plumbline.internal.numeric.ColumnMap;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Codes each group's sketches as a fit of it alone would, in one task. Groups with the same levels share the work. */
final class GroupCodings {
    private static final int MOST_KEPT = 64;

    private record Coding(Layout layout, ColumnMap map) {}

    private final Draft draft;
    private final Recipe shared;
    private final Layout saturated;
    private final Map<List<BitSet>, Coding> byLevels = new HashMap<>();

    /** For sketches under the saturated layout of a design with the levels of all groups. */
    GroupCodings(Draft draft, Recipe shared) {
        this.draft = draft;
        this.shared = shared;
        saturated = new Layout(Recoding.saturated(shared));
    }

    /** The sketches must not change afterwards. */
    Feed.Sketched recode(Sketches sketches) {
        if (byLevels.size() > MOST_KEPT) {
            byLevels.clear();
        }
        Coding coding = byLevels.computeIfAbsent(sketches.levels(), levels -> {
            Layout layout = new Layout(draft.withLevels(shared, levels));
            return new Coding(layout, Recoding.map(saturated, layout));
        });
        return sketches.recoded(coding.layout, coding.map);
    }
}
