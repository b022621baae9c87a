package io.plumbline.internal.run;

import static io.plumbline.testing.Sparks.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.Recoding;
import io.plumbline.internal.engine.Derived;
import io.plumbline.internal.engine.spark.Schemas;
import io.plumbline.internal.engine.spark.SparkRows;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.keys.JobKeys;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Sketch;
import io.plumbline.testing.Sweep;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** However a key's rows travel, as rows or as sketches and in however many rounds, its sums are those of its rows. */
class KeyedSketchesTest {
    /** Runs of one key, then a few large keys among many small ones. Some rows lack a key, a value or a weight. */
    private static final Dataset<Row> DATA = range(
            12_000,
            2,
            "case when id < 2500 then 0 when id % 97 = 0 then null when id % 3 = 0 then id % 5 else id * 7 % 900 end g",
            "if(id % 11 = 0, null, id % 13) x",
            "concat('l', id % 7 div 3) f",
            "id % 17 y",
            "id % 4 w",
            "concat('k', id div 900 % 2) part");

    /** The smallest budget holds one key, so all others of a bucket wait on disk. */
    @ParameterizedTest
    @CsvSource({"TSQR, 1", "GRAM, 60000", "TSQR, 3000000"})
    @Sweep(always = 2)
    void eachKeyGetsTheSumsOfItsOwnRows(Reduction reduction, long budget) {
        Job job = Job.of(JobKeys.EMPTY
                .with("formula", "y ~ x + f")
                .with("by", "g")
                .with("weights", "w")
                .with("method", "lasso")
                .with("folds", "part"));
        Plan plan = Plan.of(job, Schemas.fields(DATA, name -> true), "spark");
        SparkRows rows = new SparkRows(DATA, plan.derived());
        Recipe recipe = Recoding.saturated(
                Learning.fromPart(plan.draft(), plan.draft().recipe(), new Passes(rows, plan.roles(), false)));

        List<KeyedSketches.Result> results = new KeyedSketches(
                        new SketchPass(recipe, plan.roles(), reduction),
                        frame -> frame.texts(Derived.Group.FIELD.name()),
                        true,
                        budget)
                .run(rows.frames(plan.roles().with(recipe.columns())))
                .collect();

        Map<String, List<Row>> groups = DATA.collectAsList().stream()
                .collect(Collectors.groupingBy(
                        row -> row.isNullAt(0) ? "" : row.get(0).toString().length() + ":" + row.get(0)));
        assertThat(results.stream().map(KeyedSketches.Result::key).sorted().toList())
                .isEqualTo(groups.keySet().stream().sorted().toList());
        results.forEach(result -> check(result.sketches(), groups.getOrDefault(result.key(), List.of())));
    }

    private static void check(Sketches found, List<Row> rows) {
        List<Row> training = rows.stream()
                .filter(row -> !row.anyNull() && row.getLong(4) > 0)
                .toList();
        assertThat(found.counts().read()).isEqualTo(rows.size());
        assertThat(found.counts().training()).isEqualTo(training.size());
        assertThat(found.counts().zeroWeight())
                .isEqualTo(rows.stream().filter(row -> row.getLong(4) == 0).count());
        BitSet levels = new BitSet();
        training.forEach(row -> levels.set(level(row)));
        assertThat(found.levels()).containsExactly(new BitSet(), levels);

        Map<String, List<Row>> folds = training.stream()
                .collect(Collectors.groupingBy(row -> row.getString(5), TreeMap::new, Collectors.toList()));
        assertThat(found.byFold().keySet()).isEqualTo(folds.keySet());
        found.byFold().forEach((fold, sketch) -> {
            List<Row> own = folds.getOrDefault(fold, List.of());
            assertThat(sketch.rows()).isEqualTo(own.size());
            double exact = own.stream()
                    .mapToDouble(row ->
                            row.getLong(4) * Math.pow(2.0 * row.getLong(1) + 3.0 * level(row) - row.getLong(3), 2))
                    .sum();
            assertThat(sumOfSquares(sketch, 0, 2, 0, 3, 6, -1)).isCloseTo(exact, within(1e-11 * (1 + exact)));
        });
    }

    private static int level(Row row) {
        return row.getString(2).charAt(1) - '0';
    }

    /** Of a combination of the columns as they were before the shift. */
    private static double sumOfSquares(Sketch sketch, double... combination) {
        for (int j = 1; j < combination.length; j++) {
            combination[0] += combination[j] * sketch.shift()[j];
        }
        return sketch.sumOfSquares(combination);
    }
}
