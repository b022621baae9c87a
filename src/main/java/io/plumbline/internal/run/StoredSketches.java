package io.plumbline.internal.run;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Period;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.Recoding;
import io.plumbline.internal.engine.spark.Bytes;
import io.plumbline.internal.engine.spark.Iterators;
import io.plumbline.internal.numeric.ColumnMap;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Sketch;
import io.plumbline.internal.output.SketchFile;
import io.plumbline.internal.output.StateFolder;
import io.plumbline.internal.output.storage.SegmentFolder;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * The stored sketches of some units, under one design. They are read one at a time, on the driver or by tasks.
 *
 * @param saturated the design, which has all of their levels
 */
record StoredSketches(Recipe saturated, List<Source> sources) {
    private static final long MOST_BYTES_A_TASK = 64 << 20;
    private static final long LEAST_BYTES_A_TASK = 1 << 20;

    /**
     * One file.
     *
     * @param numbers for each unit of its segment, the number that its items get; −1 to leave them out
     */
    record Source(SegmentFolder.Part part, Recipe recipe, Reduction reduction, String kernel, int[] numbers)
            implements Serializable {
        Iterator<SketchFile.Item> read(Location folder, Recipe saturated) {
            UnaryOperator<SketchFile.Item> recoding = recoding(saturated);
            return Iterators.flatMap(
                    SketchFile.read(folder, part, reduction, kernel),
                    item -> numbers[item.unit()] < 0
                            ? Collections.emptyIterator()
                            : List.of(recoding.apply(item)).iterator());
        }

        private UnaryOperator<SketchFile.Item> recoding(Recipe saturated) {
            List<Recipe.Variable> before = recipe.variables();
            List<Recipe.Variable> now = saturated.variables();
            ColumnMap map = before.equals(now) ? null : Recoding.map(new Layout(recipe), new Layout(saturated));
            List<int[]> moved = IntStream.range(0, now.size())
                    .mapToObj(v -> Recoding.positions(
                            before.get(v).levels(), now.get(v).levels()))
                    .toList();
            return item -> {
                List<int[]> levels = item.levels();
                Map<String, Sketch> folds = new TreeMap<>(item.folds());
                if (map != null) {
                    folds.replaceAll((fold, sketch) -> sketch.map(map));
                    levels = IntStream.range(0, now.size())
                            .mapToObj(v -> Arrays.stream(item.levels().get(v))
                                    .map(level -> moved.get(v)[level])
                                    .toArray())
                            .toList();
                }
                return new SketchFile.Item(
                        numbers[item.unit()], item.group(), item.failure(), item.counts(), levels, folds);
            };
        }
    }

    /**
     * Those at some places. A segment that has none of them is not opened.
     *
     * @param places by the number that their items are to get
     * @param kernels by segment, for those that this run has written
     */
    static StoredSketches of(Recipe saturated, Map<Integer, Holdings.Place> places, Map<String, String> kernels) {
        Map<String, StateFolder.Segment> segments = new TreeMap<>();
        Map<String, int[]> numbers = new LinkedHashMap<>();
        places.forEach((number, place) -> {
            StateFolder.Segment segment = place.segment();
            segments.put(segment.name(), segment);
            numbers.computeIfAbsent(segment.name(), name -> {
                int[] none = new int[segment.index().units().size()];
                Arrays.fill(none, -1);
                return none;
            })[place.position()] = number;
        });
        List<Source> sources = new ArrayList<>();
        segments.forEach((name, segment) -> segment.parts()
                .forEach(part -> sources.add(new Source(
                        part,
                        segment.index().recipe(),
                        segment.index().reduction(),
                        kernels.getOrDefault(name, ""),
                        requireNonNull(numbers.get(name))))));
        return new StoredSketches(saturated, sources);
    }

    Iterator<SketchFile.Item> onDriver(Location folder) {
        return Iterators.flatMap(sources.iterator(), source -> source.read(folder, saturated));
    }

    /** Small files share a task. */
    JavaRDD<SketchFile.Item> inTasks(SparkSession spark, Location folder) {
        JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
        long total = sources.stream().mapToLong(source -> source.part.bytes()).sum();
        long most = Math.max(LEAST_BYTES_A_TASK, Math.min(MOST_BYTES_A_TASK, total / context.defaultParallelism()));
        List<ArrayList<Source>> tasks = new ArrayList<>();
        long load = most;
        for (Source source : sources) {
            if (load + source.part.bytes() > most) {
                tasks.add(new ArrayList<>());
                load = 0;
            }
            tasks.get(tasks.size() - 1).add(source);
            load += source.part.bytes();
        }
        if (tasks.isEmpty()) {
            return context.emptyRDD();
        }
        SerializableConfiguration hadoop =
                new SerializableConfiguration(spark.sessionState().newHadoopConf());
        String path = folder.path().toString();
        Recipe design = saturated;
        // As bytes, because Kryo cannot build records.
        return context.parallelize(tasks.stream().map(Bytes::of).toList(), tasks.size())
                .flatMap(task -> Iterators.flatMap(
                        new Bytes<ArrayList<Source>>().read(task).iterator(),
                        source -> source.read(Location.of(hadoop.value(), path), design)));
    }

    /** Adds an item whose rows are all of one period. */
    static void add(SketchFile.Item item, @Nullable Period period, Periods periods) {
        if (!item.folds().isEmpty()) {
            Sketches own = periods.of(period);
            item.folds()
                    .forEach((fold, sketch) ->
                            own.of(fold, sketch.reduction(), sketch.width()).merge(sketch));
            own.see(item.levels().toArray(int[][]::new));
        }
        periods.undated().counts().merge(item.counts());
        periods.undated().fail(item.failure().isEmpty() ? null : item.failure());
        periods.drop(period, item.counts().dropped());
    }
}
