package io.plumbline.internal.run;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.design.Period;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.numeric.Sketch;
import java.io.Serializable;
import java.util.Collections;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Training rows, reduced by period. Only the last periods that have usable rows are kept apart, so the size does not
 * depend on how many there are. Whatever the order of the rows and of merges, those periods have all their rows.
 */
final class Periods implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Periods without a usable row, such as those of the future, may be as many as the rows. */
    private static final int MOST_UNUSABLE = 5_000;

    private final Recipe recipe;
    private final int last;
    private final TreeMap<Period, Sketches> recent = new TreeMap<>();
    private final Sketches earlier;
    private final Sketches undated;
    private final TreeMap<Period, Long> dropped = new TreeMap<>();
    /** Up to this period, dropped rows are no longer counted. */
    private @Nullable Period forgotten;

    Periods(Recipe recipe, int last) {
        this.recipe = recipe;
        this.last = last;
        earlier = Sketches.empty(recipe);
        undated = Sketches.empty(recipe);
    }

    /** The design of the sketches. */
    Recipe recipe() {
        return recipe;
    }

    NavigableMap<Period, Sketches> recent() {
        return Collections.unmodifiableNavigableMap(recent);
    }

    /** The rows before the recent periods. */
    Sketches earlier() {
        return earlier;
    }

    /** The rows that have no period. Its counts are those of all rows. */
    Sketches undated() {
        return undated;
    }

    /** Whether a period is too early to be among the last. */
    boolean isPast(Period period) {
        return recent.size() == last && period.compareTo(recent.firstKey()) < 0;
    }

    /** Where usable rows of a period go. An older period may have to make room. */
    Sketches of(@Nullable Period period) {
        if (period == null || isPast(period)) {
            return period == null ? undated : earlier;
        }
        Sketches own = recent.computeIfAbsent(period, absent -> Sketches.empty(recipe));
        if (recent.size() > last) {
            earlier.merge(requireNonNull(recent.pollFirstEntry()).getValue());
            dropped.headMap(recent.firstKey()).clear();
        }
        return own;
    }

    /** Counts rows that lack a value. */
    void drop(@Nullable Period period, long rows) {
        if (period != null && rows > 0 && !isPast(period)) {
            dropped.merge(period, rows, Long::sum);
            if (dropped.size() > last + MOST_UNUSABLE) {
                forget(requireNonNull(dropped.pollFirstEntry()).getKey());
            }
        }
    }

    private void forget(@Nullable Period period) {
        if (period != null && (forgotten == null || period.compareTo(forgotten) > 0)) {
            forgotten = period;
        }
    }

    /** The rows of a recent period that are not among so many scored ones; −1 if that is not known. */
    long unscored(Period period, long scored) {
        return forgotten != null && period.compareTo(forgotten) <= 0
                ? -1
                : dropped.getOrDefault(period, 0L) + usable(period) - scored;
    }

    long usable(Period period) {
        return rows(requireNonNull(recent.get(period)));
    }

    static long rows(Sketches sketches) {
        return sketches.byFold().values().stream().mapToLong(Sketch::rows).sum();
    }

    void merge(Periods other) {
        earlier.merge(other.earlier);
        undated.merge(other.undated);
        other.recent.descendingMap().forEach((period, sketches) -> of(period).merge(sketches));
        forget(other.forgotten);
        other.dropped.forEach(this::drop);
    }

    /** All rows together. */
    Sketches total() {
        Sketches total = Sketches.empty(recipe);
        total.merge(earlier);
        recent.values().forEach(total::merge);
        total.merge(undated);
        return total;
    }
}
