package io.plumbline.model;

import io.plumbline.design.Layout;
import io.plumbline.design.Recipe;
import io.plumbline.design.Recoding;
import io.plumbline.frame.Field;
import io.plumbline.frame.Frame;
import io.plumbline.frame.Kind;
import io.plumbline.pass.Columns;
import io.plumbline.pass.GroupKey;
import io.plumbline.pass.Schemas;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Scores rows that have been joined to their groups' models, in one task. */
final class GroupPrediction {
    private static final Field KEY = new Field("\0key", Kind.TEXT);
    private static final Field KNOWN = new Field("\0known", Kind.TEXT);
    private static final Field MODEL = new Field("\0model", Kind.TEXT);
    private static final Field ROOT = new Field("\0root", Kind.TEXT);
    private static final int CACHED_VALUES = 4_000_000;

    /** The columns that the join adds. */
    static final List<Field> FIELDS = List.of(KEY, KNOWN, MODEL, ROOT);

    /**
     * One group's model.
     *
     * @param levels for each variable of the shared design, the position of each level among the group's, or −1
     */
    private record Group(Recipe recipe, List<int[]> levels, RowPrediction.Bound model) {}

    private final Prediction prediction;
    private final List<String> by;
    private final Recipe shared;
    private final RowPrediction row;
    private final int[] codes;
    private final long capacity;
    private final Map<String, Group> cache = new HashMap<>();

    GroupPrediction(Prediction prediction, List<String> by) {
        this.prediction = prediction;
        this.by = by;
        shared = prediction.recipe().forPrediction();
        row = new RowPrediction(prediction);
        codes = new int[shared.variables().size()];
        long width = new Layout(shared).width();
        capacity = Math.max(1, CACHED_VALUES / (200 + 2 * width * width));
    }

    /** Each row beside its group's model, if there is one. */
    static Dataset<Row> join(Dataset<Row> data, List<String> by, Dataset<Row> models, boolean withErrors) {
        // A row carries the p² numbers of the root only if it is to do p² work with them.
        Column root = withErrors ? functions.col("root") : functions.lit(null).cast(DataTypes.StringType);
        return Columns.append(data, List.of(GroupKey.of(data.schema(), by).as(KEY.name())))
                .join(
                        models.select(
                                functions.col("key").as(KNOWN.name()),
                                functions.col("model").as(MODEL.name()),
                                root.as(ROOT.name())),
                        Schemas.column(KEY.name()).equalTo(Schemas.column(KNOWN.name())),
                        "left");
    }

    double[][] score(Frame frame) {
        double[][] results = row.start(frame);
        String key = frame.texts(KEY.name())[0];
        String model = frame.texts(MODEL.name())[0];
        if (key == null) {
            return results;
        }
        if (frame.texts(KNOWN.name())[0] == null) {
            row.unseen(
                    String.join(", ", by),
                    String.join(", ", GroupKey.parts(key)),
                    List.of("those in the table groups"));
        } else if (model == null) {
            prediction.unmodelledRows().add(1);
        } else if (row.variables().evaluate(frame)) {
            Group group = group(key, model, frame.texts(ROOT.name())[0]);
            if (recode(group)) {
                row.score(group.model, codes);
            }
        }
        return results;
    }

    private Group group(String key, String model, @Nullable String root) {
        Group group = cache.get(key);
        if (group == null) {
            if (cache.size() >= capacity) {
                cache.clear();
            }
            group = bind(GroupModel.decode(model, root));
            cache.put(key, group);
        }
        return group;
    }

    private Group bind(GroupModel model) {
        Recipe own =
                model.recipe(prediction.recipe()).trimmedTo(prediction.recipe().terms());
        BitSet used = new BitSet();
        own.terms().forEach(term -> term.variables().forEach(used::set));
        List<int[]> levels = IntStream.range(0, own.variables().size())
                .mapToObj(v -> Recoding.positions(
                        shared.variables().get(v).levels(),
                        (used.get(v) ? own : shared).variables().get(v).levels()))
                .toList();
        return new Group(own, levels, row.bind(own, model.estimates()));
    }

    /** Finds the row's levels among the group's. One that only other groups have is as unseen as one that none has. */
    private boolean recode(Group group) {
        int[] sharedCodes = row.variables().codes();
        for (int v = 0; v < codes.length; v++) {
            Recipe.Variable variable = shared.variables().get(v);
            codes[v] = variable.contrasts() == null ? 0 : group.levels.get(v)[sharedCodes[v]];
            if (codes[v] < 0) {
                row.unseen(
                        variable.label(),
                        variable.levels().get(sharedCodes[v]),
                        group.recipe.variables().get(v).levels());
                return false;
            }
        }
        return true;
    }
}
