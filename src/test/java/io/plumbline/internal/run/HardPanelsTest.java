package io.plumbline.internal.run;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Fields;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import io.plumbline.internal.engine.LocalRows;
import io.plumbline.internal.engine.Rows;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.keys.JobKeys;
import io.plumbline.table.Table;
import io.plumbline.testing.Expect;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Generated panels whose answers are known exactly. Rows come in pairs with the same levels, to whose x and y opposite
 * amounts are added. No effect explains those amounts, and all the rest of x and y is effects.
 */
class HardPanelsTest {
    private static final List<Field> FIELDS = Stream.of("worker", "firm", "year", "w", "x", "y")
            .map(name -> new Field(name, Kind.NUMBER))
            .toList();
    private static final long HEAP = 1L << 30;

    private final SplittableRandom random = new SplittableRandom(15);
    private final List<double[]> rows = new ArrayList<>();
    private double xx;
    private double xy;
    private double yy;

    private void addPair(int worker, int firm, int year, double weight, double within) {
        double x = within * random.nextGaussian();
        double y = 2 * x + within * random.nextGaussian();
        for (int sign : new int[] {-1, 1}) {
            rows.add(new double[] {
                worker,
                firm,
                year,
                weight,
                Math.sin(worker) + firm / 50.0 + Math.cos(firm) + sign * x,
                Math.cos(worker) + Math.sqrt(firm) + sign * y
            });
        }
        xx += 2 * weight * x * x;
        xy += 2 * weight * x * y;
        yy += 2 * weight * y * y;
    }

    /** One worker alone joins each firm to the next, and none joins one chain to another. */
    @ParameterizedTest
    @CsvSource(textBlock = """
        1,   1500, 2,    1, 1,    worker + firm
        1,   300,  2,    6, 1,    worker + firm
        40,  20,   3,    2, 1e-5, worker + firm
        2,   2,    9000, 6, 1e-3, worker + firm
        3,   100,  4,    2, 1e-3, I(firm %/% 5) + firm + worker
        1,   200,  3,    2, 1e-3, worker + firm + year
        2,   60,   9,    2, 1e-3, worker + firm:year + year
        """)
    void chainsOfFirmsGiveEightDigits(int chains, int firms, int stayers, int decades, double within, String factors)
            throws IOException {
        int worker = 0;
        for (int firm = 0; firm < chains * firms; firm++) {
            for (int k = 0; k <= stayers; k++, worker++) {
                boolean moves = k == 0 && (firm + 1) % firms != 0;
                double weight = Math.pow(10, -decades * (moves && stayers > 100 ? 1 : random.nextDouble()));
                addPair(worker, firm, k % 2, weight, within);
                addPair(worker, moves ? firm + 1 : firm, 1 + k % 2, weight, within);
            }
        }
        Table summary = check(factors, HEAP);

        if (!factors.contains("year")) {
            assertThat(summary.number(0, "rank")).isEqualTo(1 + worker + chains * (firms - 1));
        }
    }

    @Test
    void pairsThatDoNotFitInMemoryAreReadFromTheRows() throws IOException {
        for (int pair = 0; pair < 6000; pair++) {
            addPair(random.nextInt(200), random.nextInt(100), random.nextInt(9), random.nextDouble(0.1, 2), 0.1);
        }

        assertThat(check("firm + worker + year", HEAP).number(0, "passes")).isLessThan(6);
        assertThat(check("firm + worker + year", 3 << 20).number(0, "passes")).isGreaterThan(10);
    }

    @Test
    void tooManyLevelsAreRefusedWithTheLimit() {
        IntStream.range(0, 6000).forEach(worker -> addPair(worker, 0, 0, 1, 1));

        Expect.refusal(() -> check("worker", 3 << 20), "worker have more than", "3 MB. Raise the heap");
    }

    private Table check(String factors, long heap) throws IOException {
        Job job = Job.of(JobKeys.EMPTY.with("formula", "y ~ x | " + factors).with("weights", "w"));
        Plan plan = Plan.of(job, new Fields(FIELDS), "in-process");
        Rows source = new LocalRows(
                List.of(),
                Rows.Size.LARGE,
                new Rows.Heap("this test", heap, 1, true, "the heap"),
                read -> IntStream.iterate(0, from -> from < rows.size(), from -> from + Frame.CAPACITY)
                        .mapToObj(this::frame)
                        .iterator(),
                LocalRows.Overflow::inMemory);
        Passes passes = new Passes(source, plan.roles(), false);
        Fitter.Fitted fitted = Fitter.fit(plan, new RowFeed(plan, passes), passes, null);
        Table summary = requireNonNull(fitted.tables().get("summary")).get();

        Expect.digits("slope", fitted.estimates().responses().get(0).coefficients()[1], xy / xx, 8);
        Expect.digits("rss", summary.number(0, "rss"), yy - xy * xy / xx, 8);
        return summary;
    }

    private Frame frame(int from) {
        Frame frame = new Frame(FIELDS);
        frame.setRows(Math.min(Frame.CAPACITY, rows.size() - from));
        for (int j = 0; j < FIELDS.size(); j++) {
            double[] column = frame.numbers(FIELDS.get(j).name());
            for (int i = 0; i < frame.rows(); i++) {
                column[i] = rows.get(from + i)[j];
            }
        }
        return frame;
    }
}
