package io.plumbline.internal.run;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.engine.spark.MergeTree;
import io.plumbline.internal.output.SketchFile;
import io.plumbline.internal.output.StateFolder;
import io.plumbline.internal.output.storage.SegmentFolder;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.util.SerializableConfiguration;

/** What was written for a new segment: its files, and each unit's counts and levels over all groups. */
final class SegmentContent implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Recipe recipe;
    private final List<SegmentFolder.Part> parts = new ArrayList<>();
    private final Map<Integer, Sketches> totals = new HashMap<>();
    private String kernel = "";

    private SegmentContent(Recipe recipe) {
        this.recipe = recipe;
    }

    /** Writes one file, in this process. */
    static SegmentContent write(Location folder, String segment, Recipe recipe, Iterator<SketchFile.Item> items)
            throws IOException {
        SegmentContent content = new SegmentContent(recipe);
        try (SketchFile.Writer writer = new SketchFile.Writer(folder, segment)) {
            items.forEachRemaining(item -> {
                writer.write(item);
                Sketches total = content.total(item.unit());
                total.counts().merge(item.counts());
                total.see(item.levels().toArray(int[][]::new));
                item.folds().values().forEach(sketch -> content.note(sketch.kernel()));
            });
            content.parts.addAll(writer.finish());
        }
        return content;
    }

    /** Each task writes a file. Only those of the attempts that count are named in the result. */
    static SegmentContent write(
            Configuration hadoop, Location folder, String segment, Recipe recipe, JavaRDD<SketchFile.Item> items) {
        SerializableConfiguration settings = new SerializableConfiguration(hadoop);
        String path = folder.path().toString();
        return MergeTree.run(
                items.mapPartitions(some -> List.of(write(Location.of(settings.value(), path), segment, recipe, some))
                        .iterator()),
                new Gathering(recipe));
    }

    private record Gathering(Recipe recipe) implements Pass<SegmentContent, SegmentContent> {
        @Override
        public Task<SegmentContent, SegmentContent> start(Partition partition) {
            SegmentContent all = new SegmentContent(recipe);
            return Task.of(all, all::add);
        }

        @Override
        public SegmentContent merge(SegmentContent first, SegmentContent second) {
            first.add(second);
            return first;
        }
    }

    private void add(SegmentContent other) {
        parts.addAll(other.parts);
        other.totals.forEach((unit, total) -> total(unit).merge(total));
        note(other.kernel);
    }

    private void note(String used) {
        kernel = kernel.isEmpty() ? used : kernel;
    }

    private Sketches total(int unit) {
        return totals.computeIfAbsent(unit, absent -> Sketches.empty(recipe));
    }

    List<SegmentFolder.Part> parts() {
        return parts;
    }

    String kernel() {
        return kernel;
    }

    /** A unit with no rows gets one too, so that it is not read again. */
    StateFolder.Entry entry(int unit, String name, String fingerprint, String holdout) {
        Sketches total = total(unit);
        return StateFolder.Entry.of(
                name,
                fingerprint,
                holdout,
                total.counts(),
                total.levels().stream().map(seen -> seen.stream().toArray()).toList());
    }
}
