package io.plumbline.internal.run;

import io.plumbline.internal.design.Draft;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.output.Compaction;
import io.plumbline.internal.output.StateFolder;
import io.plumbline.internal.output.Unit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Where some segments have a sketch of each unit as it is now. */
final class Holdings {
    /** A unit's place in a segment. */
    record Place(StateFolder.Segment segment, int position) {
        StateFolder.Entry entry() {
            return segment.index().units().get(position);
        }
    }

    private final List<StateFolder.Segment> segments;
    private final Map<String, Place> places = new HashMap<>();
    private boolean holdoutMoved;

    /** The segments must all suit the job. The first that has a unit counts. */
    Holdings(List<StateFolder.Segment> segments, Partitions partitions) {
        this.segments = segments;
        Map<String, Unit> units = partitions.all().stream().collect(Collectors.toMap(Unit::name, unit -> unit));
        Set<String> wanted = partitions.wanted().stream().map(Unit::name).collect(Collectors.toSet());
        for (StateFolder.Segment segment : segments) {
            for (int k = 0; k < segment.index().units().size(); k++) {
                StateFolder.Entry entry = segment.index().units().get(k);
                Unit unit = units.get(entry.name());
                if (unit == null || !unit.fingerprint().equals(entry.fingerprint())) {
                    continue;
                }
                if (!wanted.contains(unit.name()) || partitions.serves(entry, unit)) {
                    places.putIfAbsent(unit.name(), new Place(segment, k));
                } else {
                    holdoutMoved = true;
                }
            }
        }
    }

    Optional<Place> of(Unit unit) {
        return Optional.ofNullable(places.get(unit.name()));
    }

    /** Whether some unit that has not changed was sketched under another holdout. */
    boolean holdoutMoved() {
        return holdoutMoved;
    }

    /** The segments to give up, when one is added for so many fresh units. */
    List<StateFolder.Segment> toMerge(int fresh) {
        BitSet chosen = Compaction.choose(
                segments.stream()
                        .map(segment -> new Compaction.Size(
                                segment.index().units().size(), in(segment).size()))
                        .toList(),
                fresh);
        return chosen.stream().mapToObj(segments::get).toList();
    }

    /** The places in a segment that count. */
    List<Place> in(StateFolder.Segment segment) {
        List<StateFolder.Entry> entries = segment.index().units();
        return IntStream.range(0, entries.size())
                .mapToObj(k -> places.get(entries.get(k).name()))
                .filter(place -> place != null && place.segment.name().equals(segment.name()))
                .toList();
    }

    /** A design that also has the levels of some stored units. Its levels are only sorted. */
    static Recipe withLevels(Draft draft, Recipe recipe, Collection<Place> stored) {
        List<Recipe.Variable> variables = new ArrayList<>(recipe.variables());
        for (int v : draft.factors().keySet()) {
            Set<String> levels = new TreeSet<>(variables.get(v).levels());
            for (Place place : stored) {
                List<String> own =
                        place.segment.index().recipe().variables().get(v).levels();
                Arrays.stream(place.entry().levels().get(v)).mapToObj(own::get).forEach(levels::add);
            }
            Limits.checkLevels(variables.get(v).label(), levels);
            variables.set(v, variables.get(v).withLevels(List.copyOf(levels)));
        }
        return recipe.withVariables(List.copyOf(variables));
    }
}
