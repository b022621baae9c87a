package io.plumbline.internal.run;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.Roles;
import io.plumbline.internal.engine.Derived;
import io.plumbline.internal.engine.spark.SparkRows;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.output.SketchFile;
import io.plumbline.internal.output.Unit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/** The units that a state lacks, read: their levels, and then their sketches. */
final class FreshSketches {
    private final Plan plan;
    private final Partitions partitions;
    private final List<Unit> units;
    private final Map<List<Unit>, SparkRows> opened = new HashMap<>();
    private int passes;

    FreshSketches(Plan plan, Partitions partitions, List<Unit> units) {
        this.plan = plan;
        this.partitions = partitions;
        this.units = units;
    }

    List<Unit> units() {
        return units;
    }

    int passes() {
        return passes;
    }

    SparkRows rows() {
        return rowsOf(units);
    }

    private SparkRows rowsOf(List<Unit> some) {
        return opened.computeIfAbsent(some, partitions::rowsOf);
    }

    private List<Unit> on(Predicate<Partitions.Side> side) {
        return units.stream().filter(unit -> side.test(partitions.side(unit))).toList();
    }

    /** The design with the units' levels. Transforms that have yet to learn do so from training rows alone. */
    Recipe learn(Recipe start) {
        List<Unit> training = on(side -> side != Partitions.Side.HELD_OUT);
        List<Unit> heldOut = on(Partitions.Side.HELD_OUT::equals);
        Recipe found = training.isEmpty() && !Learning.needsRows(start) ? start : learn(start, training, plan.roles());
        if (heldOut.isEmpty()) {
            return found;
        }
        Recipe more =
                learn(start.withLearned(found.learned()), heldOut, plan.roles().withoutCondition());
        List<Recipe.Variable> variables = new ArrayList<>(more.variables());
        for (int v : plan.draft().factors().keySet()) {
            Set<String> levels = new TreeSet<>(variables.get(v).levels());
            levels.addAll(found.variables().get(v).levels());
            variables.set(v, variables.get(v).withLevels(List.copyOf(levels)));
        }
        return more.withVariables(List.copyOf(variables));
    }

    private Recipe learn(Recipe start, List<Unit> some, Roles roles) {
        Passes over = new Passes(rowsOf(some), roles, true);
        Recipe found = Learning.fromPart(plan.draft(), start, over);
        passes += over.count();
        return found;
    }

    /** The sketches, all from one read, numbered by their units' positions. There must be some unit. */
    JavaRDD<SketchFile.Item> sketches(Recipe saturated, Reduction reduction) {
        List<JavaRDD<SketchFile.Item>> parts = new ArrayList<>();
        List<Unit> whole = on(side -> side != Partitions.Side.MIXED);
        if (!whole.isEmpty()) {
            parts.add(sketches(whole, new SketchPass(saturated, plan.roles().withoutCondition(), reduction)));
        }
        if (whole.size() < units.size()) {
            parts.add(sketches(on(Partitions.Side.MIXED::equals), new SketchPass(saturated, plan.roles(), reduction)));
        }
        passes++;
        return parts.stream().reduce(JavaRDD::union).orElseThrow();
    }

    private JavaRDD<SketchFile.Item> sketches(List<Unit> some, SketchPass pass) {
        Map<String, String> prefixes = new HashMap<>();
        for (int k = 0; k < units.size(); k++) {
            for (DataFile file : units.get(k).files()) {
                prefixes.put(DataFile.identity(file.path()), k + ":");
            }
        }
        boolean grouped = !plan.by().isEmpty();
        KeyedSketches.Keys keys = frame -> {
            String prefix = requireNonNull(prefixes.get(frame.file()), frame.file());
            @Nullable String[] groups = grouped ? frame.texts(Derived.Group.FIELD.name()) : null;
            String[] labels = new String[frame.rows()];
            Arrays.setAll(labels, i -> groups == null || groups[i] == null ? prefix : prefix + groups[i]);
            return labels;
        };
        return new KeyedSketches(pass, keys, grouped)
                .run(rowsOf(some)
                        .scan(pass.roles().with(pass.recipe().columns()))
                        .frames(true))
                .map(FreshSketches::item);
    }

    private static SketchFile.Item item(KeyedSketches.Result result) {
        int colon = result.key().indexOf(':');
        Sketches sketches = result.sketches();
        return new SketchFile.Item(
                Integer.parseInt(result.key().substring(0, colon)),
                result.key().substring(colon + 1),
                Objects.requireNonNullElse(sketches.failure(), ""),
                sketches.counts(),
                sketches.levels().stream().map(seen -> seen.stream().toArray()).toList(),
                sketches.byFold());
    }
}
