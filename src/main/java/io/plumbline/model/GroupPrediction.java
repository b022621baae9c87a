package io.plumbline.model;

import static java.util.Objects.requireNonNull;

import io.plumbline.design.Design;
import io.plumbline.design.Layout;
import io.plumbline.design.ModelFrame;
import io.plumbline.design.Recipe;
import io.plumbline.design.Recoding;
import io.plumbline.frame.Field;
import io.plumbline.frame.Fields;
import io.plumbline.frame.Frame;
import io.plumbline.frame.Kind;
import io.plumbline.inference.Estimates;
import io.plumbline.pass.Extension;
import io.plumbline.pass.GroupKey;
import io.plumbline.pass.Scan;
import io.plumbline.pass.Schemas;
import io.plumbline.sketch.ColumnMap;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Scores rows that have been joined to their groups' models. All groups share one saturated block. */
record GroupPrediction(Prediction prediction, Recipe shared, List<String> by) implements Extension.Source {
    private static final Field KEY = new Field("\0key", Kind.TEXT);
    private static final Field KNOWN = new Field("\0known", Kind.TEXT);
    private static final Field MODEL = new Field("\0model", Kind.TEXT);
    private static final Field ROOT = new Field("\0root", Kind.TEXT);
    private static final int CACHED_VALUES = 4_000_000;

    /**
     * One group's model, ready to use.
     *
     * @param levels for each variable of the shared design, the position of each level among the group's, or −1
     */
    private record Bound(
            Recipe recipe,
            List<int[]> levels,
            ColumnMap map,
            Estimates estimates,
            Prediction.Multipliers multipliers) {}

    Scan scan(Dataset<Row> data, Dataset<Row> models) {
        Fields fields = Schemas.fields(data, name -> false);
        Column key = GroupKey.of(
                data.schema(), by.stream().map(name -> fields.get(name).name()).toList());
        // A row carries the p² numbers of the root only if it is to do p² work with them.
        Column root = prediction.options().needsErrors()
                ? functions.col("root")
                : functions.lit(null).cast(DataTypes.StringType);
        Dataset<Row> joined = data.withColumn(KEY.name(), key)
                .join(
                        models.select(
                                functions.col("key").as(KNOWN.name()),
                                functions.col("model").as(MODEL.name()),
                                root.as(ROOT.name())),
                        Schemas.column(KEY.name()).equalTo(Schemas.column(KNOWN.name())),
                        "left");
        return new Scan(
                joined,
                Stream.concat(prediction.recipe().columns().stream(), Stream.of(KEY, KNOWN, MODEL, ROOT))
                        .toList(),
                Map.of());
    }

    @Override
    public Function<Frame, List<Extension.Result>> open() {
        Design design = new Design(Recoding.saturated(prediction.recipe()), prediction.unseen());
        int capacity = Math.max(
                1,
                CACHED_VALUES / (200 + design.layout().width() * design.layout().width()));
        Map<String, Bound> cache = new HashMap<>();
        return frame -> {
            if (cache.size() > capacity) {
                cache.clear();
            }
            return score(design, frame, cache);
        };
    }

    private List<Extension.Result> score(Design design, Frame frame, Map<String, Bound> cache) {
        @Nullable String[] keys = frame.texts(KEY.name());
        @Nullable String[] models = frame.texts(MODEL.name());
        boolean[] usable = new boolean[frame.rows()];
        for (int row = 0; row < usable.length; row++) {
            usable[row] = models[row] != null;
            if (keys[row] != null && frame.texts(KNOWN.name())[row] == null) {
                prediction
                        .unseen()
                        .found(
                                String.join(", ", by),
                                String.join(", ", GroupKey.parts(keys[row])),
                                List.of("those in the table groups"));
            } else if (keys[row] != null && !usable[row]) {
                prediction.unmodelledRows().add(1);
            }
        }
        int columns = prediction.columns().size() - (prediction.responses().size() > 1 ? 1 : 0);
        List<List<double[]>> values = prediction.responses().stream()
                .map(response -> Stream.generate(() -> DoubleStream.generate(() -> Double.NaN)
                                .limit(usable.length)
                                .toArray())
                        .limit(columns)
                        .toList())
                .toList();
        design.evaluate(frame, usable).by(keys).forEach((key, rows) -> {
            int first = rows.source()[0];
            Bound bound = cache.computeIfAbsent(
                    key,
                    absent -> bind(
                            design.layout(),
                            GroupModel.decode(requireNonNull(models[first]), frame.texts(ROOT.name())[first])));
            List<List<double[]>> scored = prediction.values(
                    bound.estimates, bound.multipliers, rows, bound.map.apply(design.fill(rows), rows.rows()));
            for (int i = 0; i < rows.rows(); i++) {
                boolean known = hasItsLevels(design.layout().recipe(), bound, rows, i);
                for (int k = 0; known && k < scored.size(); k++) {
                    for (int j = 0; j < columns; j++) {
                        values.get(k).get(j)[rows.source()[i]] = scored.get(k).get(j)[i];
                    }
                }
            }
        });
        return Extension.results(
                usable.length, IntStream.range(0, usable.length).toArray(), prediction.responses(), values);
    }

    private Bound bind(Layout saturated, GroupModel model) {
        Recipe own = model.recipe(shared).trimmedTo(shared.terms());
        BitSet used = new BitSet();
        own.terms().forEach(term -> term.variables().forEach(used::set));
        List<int[]> levels = IntStream.range(0, own.variables().size())
                .mapToObj(v -> Recoding.positions(
                        saturated.recipe().variables().get(v).levels(),
                        (used.get(v) ? own : saturated.recipe())
                                .variables()
                                .get(v)
                                .levels()))
                .toList();
        Estimates estimates = model.estimates();
        return new Bound(
                own, levels, Recoding.map(saturated, new Layout(own)), estimates, prediction.multipliers(estimates));
    }

    /** A level that only other groups have is as unseen as one that none has. */
    private boolean hasItsLevels(Recipe all, Bound bound, ModelFrame rows, int row) {
        for (int v = 0; v < rows.codes().length; v++) {
            if (rows.codes()[v].length > 0 && bound.levels.get(v)[rows.codes()[v][row]] < 0) {
                Recipe.Variable variable = all.variables().get(v);
                prediction
                        .unseen()
                        .found(
                                variable.label(),
                                variable.levels().get(rows.codes()[v][row]),
                                bound.recipe.variables().get(v).levels());
                return false;
            }
        }
        return true;
    }
}
