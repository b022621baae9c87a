package io.plumbline.internal.run;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.engine.spark.Bytes;
import io.plumbline.internal.engine.spark.Iterators;
import io.plumbline.internal.engine.spark.SparkRows;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.output.SketchFile;
import io.plumbline.internal.output.StateFolder;
import io.plumbline.internal.output.Unit;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;

/** Writes a segment of a state: the fresh units, and then those that are carried over from other segments. */
final class NewSegment {
    private final Plan plan;
    private final Partitions partitions;
    private final SparkRows whole;
    private final FreshSketches fresh;
    private final List<Holdings.Place> carried;
    private final Recipe saturated;
    private final Reduction reduction;
    private String kernel = "";

    NewSegment(
            Plan plan,
            Partitions partitions,
            SparkRows whole,
            FreshSketches fresh,
            List<Holdings.Place> carried,
            Recipe saturated,
            Reduction reduction) {
        this.plan = plan;
        this.partitions = partitions;
        this.whole = whole;
        this.fresh = fresh;
        this.carried = carried;
        this.saturated = saturated;
        this.reduction = reduction;
    }

    /** Known once it is written. */
    String kernel() {
        return kernel;
    }

    StateFolder.Written write(Location folder, String name, Map<String, String> signature) {
        List<Unit> units = fresh.units();
        Map<Integer, Holdings.Place> places = new TreeMap<>();
        carried.forEach(place -> places.put(units.size() + places.size(), place));
        StoredSketches stored = StoredSketches.of(saturated, places, Map.of());
        String purpose = units.isEmpty()
                ? "merging stored sketches"
                : "reducing the new and changed files by " + reduction.label();
        long started = System.nanoTime();
        SegmentContent content = whole.described(
                purpose, () -> plan.by().isEmpty() ? onDriver(folder, name, stored) : inTasks(folder, name, stored));
        kernel = content.kernel();

        List<StateFolder.Entry> entries = new ArrayList<>();
        for (Unit unit : units) {
            entries.add(content.entry(entries.size(), unit.name(), unit.fingerprint(), partitions.condition(unit)));
        }
        if (!units.isEmpty()) {
            long rows =
                    entries.stream().mapToLong(entry -> entry.counts().read()).sum();
            new Passes(whole, plan.roles(), true).note(purpose, rows, started);
        }
        for (Holdings.Place place : carried) {
            StateFolder.Entry old = place.entry();
            entries.add(content.entry(entries.size(), old.name(), old.fingerprint(), old.holdout()));
        }
        return new StateFolder.Written(
                new StateFolder.Index(signature, reduction, saturated, entries), content.parts());
    }

    /** The sketches of one model pass through the driver one at a time, and so make a single file. */
    private SegmentContent onDriver(Location folder, String name, StoredSketches stored) {
        List<Supplier<Iterator<SketchFile.Item>>> sources = new ArrayList<>(List.of(() -> stored.onDriver(folder)));
        if (!fresh.units().isEmpty()) {
            long bytes = fresh.units().size() * new SketchPass(saturated, plan.roles(), reduction).stateBytes();
            sources.add(() -> Iterators.map(
                    Iterators.fetch(fresh.sketches(saturated, reduction).map(Bytes::of), bytes),
                    new Bytes<SketchFile.Item>()::read));
        }
        try {
            return SegmentContent.write(folder, name, saturated, Iterators.flatMap(sources.iterator(), Supplier::get));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Those of groups never reach the driver. */
    private SegmentContent inTasks(Location folder, String name, StoredSketches stored) {
        SparkSession spark = whole.data().sparkSession();
        JavaRDD<SketchFile.Item> old = stored.inTasks(spark, folder);
        return SegmentContent.write(
                spark.sessionState().newHadoopConf(),
                folder,
                name,
                saturated,
                fresh.units().isEmpty() ? old : old.union(fresh.sketches(saturated, reduction)));
    }
}
