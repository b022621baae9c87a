package io.plumbline.internal.run;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.design.Design;
import io.plumbline.internal.design.ModelFrame;
import io.plumbline.internal.design.RowCounts;
import io.plumbline.internal.design.Split;
import io.plumbline.internal.design.function.UnseenLevels;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Positions;
import io.plumbline.internal.engine.spark.ByKey;
import io.plumbline.internal.engine.spark.Iterators;
import io.plumbline.internal.numeric.Sketch;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * The main pass with a separate result for each key: a group, or a partition of the input. A task keeps a bounded number
 * of them, and empties these into a shuffle, so neither many small keys nor a huge one overloads a task.
 */
record KeyedSketches(SketchPass pass, Keys keys, boolean isolateFailures) implements Serializable {
    /** The key of the rows that have none. */
    static final String NO_KEY = "";

    private static final long BUFFERED_BYTES = 48L << 20;

    /** The key of each row of a frame, or null. */
    interface Keys extends Serializable {
        @Nullable
        String[] of(Frame frame);
    }

    record Result(String key, Sketches sketches) implements Serializable {}

    JavaRDD<Result> run(JavaRDD<Frame> frames) {
        return ByKey.reduce(frames.mapPartitions(this::partials), (key, values) -> {
            Sketches merged = Sketches.decode(values.next());
            values.forEachRemaining(next -> merged.merge(Sketches.decode(next)));
            return new Result(key, merged);
        });
    }

    /** Encoded {@link Sketches}, of which a key may have several. */
    Iterator<ByKey.Partial> partials(Iterator<Frame> frames) {
        Design design = new Design(pass.recipe(), UnseenLevels.IN_TRAINING);
        Function<Frame, @Nullable String[]> folds = pass.roles().foldNames();
        long capacity = BUFFERED_BYTES
                / (600
                        + (Sketch.bytes(design.layout().width()) + 200)
                                * pass.roles().folds().expected());
        return Iterators.inRounds(
                frames,
                () -> {
                    Map<String, Sketches> buffer = new LinkedHashMap<>();
                    do {
                        Frame frame = frames.next();
                        add(
                                design,
                                frame,
                                folds.apply(frame),
                                key -> buffer.computeIfAbsent(key, absent -> Sketches.empty(pass.recipe())));
                    } while (buffer.size() < capacity && frames.hasNext());
                    return Iterators.map(
                            buffer.entrySet().iterator(),
                            entry -> new ByKey.Partial(
                                    entry.getKey(), entry.getValue().encode()));
                },
                Collections::emptyIterator);
    }

    private void add(Design design, Frame frame, @Nullable String[] folds, Function<String, Sketches> sketchesOf) {
        @Nullable String[] labels = keys.of(frame);
        Map<String, int[]> rowsByKey =
                Positions.by(frame.rows(), row -> Objects.requireNonNullElse(labels[row], NO_KEY));
        Split split;
        ModelFrame rows;
        try {
            split = pass.roles().split(frame);
            rows = design.evaluate(frame, split.training());
        } catch (InvalidInputException e) {
            if (!isolateFailures) {
                throw e;
            }
            split = withoutFailures(design, frame, rowsByKey, sketchesOf);
            rows = design.evaluate(frame, split.training());
        }
        for (Map.Entry<String, ModelFrame> part : rows.by(labels).entrySet()) {
            pass.add(design, part.getValue(), split, folds, sketchesOf.apply(part.getKey()));
        }
        for (Map.Entry<String, int[]> own : rowsByKey.entrySet()) {
            RowCounts counts = sketchesOf.apply(own.getKey()).counts();
            for (int row : own.getValue()) {
                counts.add(split, row);
            }
        }
    }

    /** Weighs and evaluates each key's rows alone. Those of a key that fails get no role, and its sketches say why. */
    private Split withoutFailures(
            Design design, Frame frame, Map<String, int[]> rowsByKey, Function<String, Sketches> sketchesOf) {
        BitSet sound = new BitSet();
        rowsByKey.forEach((key, own) -> {
            BitSet wanted = new BitSet();
            Arrays.stream(own).forEach(wanted::set);
            try {
                design.evaluate(frame, pass.roles().split(frame, wanted::get).training());
                sound.or(wanted);
            } catch (InvalidInputException e) {
                sketchesOf.apply(key).fail(e.getMessage());
            }
        });
        return pass.roles().split(frame, sound::get);
    }
}
