package io.plumbline.internal.run;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Fields;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import io.plumbline.internal.engine.LocalRows;
import io.plumbline.internal.engine.Rows;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.keys.JobKeys;
import io.plumbline.table.Table;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A term that is held without its zeros must give the fit of its dense columns, in whatever order it has its values. */
class SparseTermsTest {
    private static final List<Field> FIELDS = List.of(
            new Field("y", Kind.NUMBER),
            new Field("x", Kind.NUMBER),
            new Field("z", Kind.NUMBER),
            new Field("f", Kind.TEXT));

    @ParameterizedTest
    @ValueSource(strings = {"y ~ f * x", "y ~ f:poly(x, 2):poly(z, 2)", "y ~ poly(x, 3):f:poly(z, 2)"})
    void givesTheFitOfDenseColumns(String formula) throws IOException {
        Map<String, Supplier<Table>> sparse = fit(formula, "gram");
        Table found = requireNonNull(sparse.get("coefficients")).get();
        Table expected =
                requireNonNull(fit(formula, "tsqr").get("coefficients")).get();

        assertThat(requireNonNull(sparse.get("summary")).get().text(0, "kernel"))
                .isEqualTo("sparse");
        assertThat(found.size()).isEqualTo(expected.size());
        for (int i = 0; i < expected.size(); i++) {
            assertThat(found.number(i, "estimate")).isCloseTo(expected.number(i, "estimate"), within(1e-8));
        }
    }

    private static Map<String, Supplier<Table>> fit(String formula, String solver) throws IOException {
        SplittableRandom random = new SplittableRandom(16);
        Frame frame = new Frame(FIELDS);
        frame.setRows(500);
        for (int i = 0; i < frame.rows(); i++) {
            frame.texts("f")[i] = "k" + i % 9;
            for (String name : List.of("y", "x", "z")) {
                frame.numbers(name)[i] = random.nextDouble();
            }
        }
        Job job = Job.of(
                JobKeys.EMPTY.with("formula", formula).with("solver", solver).with("refine", "never"));
        Plan plan = Plan.of(job, new Fields(FIELDS), "in-process");
        Rows rows = new LocalRows(
                List.of(),
                Rows.Size.LARGE,
                Rows.Heap.own(),
                read -> List.of(frame).iterator(),
                LocalRows.Overflow::inMemory);
        Passes passes = new Passes(rows, plan.roles(), false);
        return Fitter.fit(plan, new RowFeed(plan, passes), passes, null).tables();
    }
}
