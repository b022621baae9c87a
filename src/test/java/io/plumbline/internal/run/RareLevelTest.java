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
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A level with a tiny share of the weight, as one row in billions has, must keep its digits when it is recoded. */
class RareLevelTest {
    private static final List<Field> FIELDS =
            List.of(new Field("y", Kind.NUMBER), new Field("w", Kind.NUMBER), new Field("f", Kind.TEXT));

    /** The generated means of a, b and c are exactly 1, 2 and 6. The last coefficient is a contrast of those. */
    @ParameterizedTest
    @CsvSource({"treatment, c, 5, 1", "helmert, c, 1.5, 2", "polynomial, b, 1.224744871391589, 2"})
    void itsCoefficientHasTenDigits(String contrasts, String rare, double exact, int reads) throws IOException {
        Frame frame = rows(rare);
        Job job = Job.of(JobKeys.EMPTY
                .with("formula", "y ~ f")
                .with("weights", "w")
                .with("factors.f.contrasts", contrasts)
                .with("solver", "gram")
                .with("refine", "never"));
        Plan plan = Plan.of(job, new Fields(FIELDS), "in-process");
        Rows rows = new LocalRows(
                List.of(),
                Rows.Size.LARGE,
                Rows.Heap.own(),
                read -> List.of(frame).iterator(),
                LocalRows.Overflow::inMemory);
        Passes passes = new Passes(rows, plan.roles(), false);

        Fitter.Fitted fitted = Fitter.fit(plan, new RowFeed(plan, passes), passes, null);

        Table coefficients = requireNonNull(fitted.tables().get("coefficients")).get();
        assertThat(coefficients.number(2, "estimate")).isCloseTo(exact, within(1e-10));
        assertThat(passes.count()).isEqualTo(reads);
    }

    /** Pairs of rows, on either side of their level's mean. Only the first pair has the rare level. */
    private static Frame rows(String rare) {
        List<String> levels = List.of("a", "b", "c");
        List<String> common =
                levels.stream().filter(level -> !level.equals(rare)).toList();
        SplittableRandom random = new SplittableRandom(16);
        Frame frame = new Frame(FIELDS);
        frame.setRows(1000);
        for (int i = 0; i < frame.rows(); i += 2) {
            String level = i == 0 ? rare : common.get(i / 2 % 2);
            double weight = i == 0 ? 1e-7 : random.nextDouble(0.5, 2);
            for (int side = 0; side < 2; side++) {
                frame.texts("f")[i + side] = level;
                frame.numbers("w")[i + side] = weight;
                frame.numbers("y")[i + side] = List.of(1, 2, 6).get(levels.indexOf(level)) + side - 0.5;
            }
        }
        return frame;
    }
}
