package io.plumbline.fit;

import static java.util.Objects.requireNonNull;

import io.plumbline.design.Design;
import io.plumbline.design.Layout;
import io.plumbline.design.Recipe;
import io.plumbline.design.Recoding;
import io.plumbline.frame.Field;
import io.plumbline.frame.Frame;
import io.plumbline.inference.Estimates;
import io.plumbline.inference.Scorer;
import io.plumbline.linalg.Matrix;
import io.plumbline.model.GroupModel;
import io.plumbline.pass.Kernel;
import io.plumbline.residual.Sample;
import io.plumbline.rows.Roles;
import io.plumbline.sketch.ColumnMap;
import io.plumbline.table.Table;
import io.plumbline.variable.UnseenLevels;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.jspecify.annotations.Nullable;

/**
 * A pass that samples and scores the rows of a few groups, for the report.
 *
 * @param recipe with the levels of all groups
 * @param models by key, the {@link GroupModel} of each of those groups
 */
record GroupSampler(Recipe recipe, Roles roles, Map<String, String> models)
        implements Kernel<Frame, TreeMap<String, Sample>> {
    private static final int ROWS = 300;

    static Table table(Recipe recipe, Passes passes, List<GroupFit> groups) {
        Map<String, String> models = groups.stream()
                .collect(Collectors.toMap(GroupFit::key, fit -> fit.model().get(0)));
        Map<String, Sample> samples =
                passes.run(recipe.columns(), new GroupSampler(recipe, passes.roles(), models), 1 << 20);
        return Sample.table(groups.stream()
                .map(fit -> new Sample.Part(
                        recipe.responseNames().get(0),
                        fit.label(),
                        Sample.Role.TRAINING,
                        samples.getOrDefault(fit.key(), new Sample(ROWS)).points()))
                .toList());
    }

    @Override
    @SuppressWarnings("NonApiType") // A state must be serializable.
    public TreeMap<String, Sample> scan(Iterator<Frame> frames) {
        Design design = new Design(Recoding.saturated(recipe), UnseenLevels.IN_TRAINING);
        Map<String, ColumnMap> maps = new HashMap<>();
        Map<String, Estimates> estimates = new HashMap<>();
        models.forEach((key, json) -> {
            GroupModel model = GroupModel.decode(json, null);
            maps.put(key, Recoding.map(design.layout(), new Layout(model.recipe(recipe))));
            estimates.put(key, model.estimates());
        });
        Optional<Field> axis = Sample.axis(recipe);
        SplittableRandom random = new SplittableRandom(roles.sampling().seed() + 31L * TaskContext.getPartitionId());
        TreeMap<String, Sample> samples = new TreeMap<>();
        frames.forEachRemaining(frame -> {
            @Nullable String[] keys = frame.texts(Passes.GROUP.name());
            boolean[] wanted = roles.split(frame).training();
            IntStream.range(0, wanted.length).forEach(row -> wanted[row] &= models.containsKey(keys[row]));
            design.evaluate(frame, wanted).by(keys).forEach((key, rows) -> {
                Matrix block = requireNonNull(maps.get(key)).apply(design.fill(rows), rows.rows());
                double[] fitted =
                        rows.plusOffset(new Scorer(requireNonNull(estimates.get(key)), block, rows.rows()).fitted(0));
                double[] observed = rows.plusOffset(rows.responses()[0]);
                samples.computeIfAbsent(key, absent -> new Sample(ROWS))
                        .add(
                                rows.rows(),
                                random,
                                i -> new Sample.Point(
                                        axis.map(field -> frame.numbers(field.name())[rows.source()[i]])
                                                .orElse(Double.NaN),
                                        observed[i],
                                        fitted[i],
                                        Double.NaN,
                                        Double.NaN,
                                        Double.NaN,
                                        Double.NaN));
            });
        });
        return samples;
    }

    @Override
    @SuppressWarnings("NonApiType")
    public TreeMap<String, Sample> merge(TreeMap<String, Sample> first, TreeMap<String, Sample> second) {
        second.forEach((key, sample) ->
                first.computeIfAbsent(key, absent -> new Sample(ROWS)).merge(sample));
        return first;
    }
}
