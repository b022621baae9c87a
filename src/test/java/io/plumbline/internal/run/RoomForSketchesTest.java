package io.plumbline.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.internal.engine.Cache;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Fields;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import io.plumbline.internal.engine.LocalRows;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.engine.Rows;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.keys.JobKeys;
import io.plumbline.table.Table;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** Rows that are kept only to save a parse must not take the memory that a wide design needs. */
class RoomForSketchesTest {
    private static final List<Field> FIELDS = List.of(new Field("y", Kind.NUMBER), new Field("f", Kind.TEXT));

    @Test
    void aDesignThatNeedsMostOfTheHeapFreesTheCacheFirst() throws IOException {
        assertThat(events(1L << 30)).containsExactly("cache", "cache", "cache", "freed");
        assertThat(events(600_000)).startsWith("cache", "freed", "input", "input");
    }

    /** Of a job that learns levels, reduces, and studies the residuals. */
    private static List<String> events(long heap) throws IOException {
        Frame frame = new Frame(FIELDS);
        frame.setRows(30);
        for (int i = 0; i < frame.rows(); i++) {
            frame.numbers("y")[i] = i % 7;
            frame.texts("f")[i] = "k" + i % 3;
        }
        Job job = Job.of(
                JobKeys.EMPTY.with("formula", "y ~ f").with("covariance", "HC0").with("refine", "never"));
        Plan plan = Plan.of(job, new Fields(FIELDS), "in-process");
        Watched rows = new Watched(
                new LocalRows(
                        List.of(),
                        Rows.Size.SMALL,
                        new Rows.Heap("this test", heap, 1, true, "the heap"),
                        read -> List.of(frame).iterator(),
                        LocalRows.Overflow::inMemory),
                new ArrayList<>());
        Passes passes = new Passes(rows, plan.roles(), false);
        Fitter.fit(plan, new RowFeed(plan, passes), passes, null);
        return rows.events;
    }

    /** Offers a cache as text on Spark does, and notes what each pass reads. */
    private record Watched(Rows input, List<String> events) implements Rows {
        @Override
        public List<Table.Column> columns() {
            return input.columns();
        }

        @Override
        public Size size() {
            return input.size();
        }

        @Override
        public List<Heap> heaps() {
            return input.heaps();
        }

        @Override
        public <S extends Serializable> S fold(Read read, Pass<Frame, S> pass) {
            events.add("input");
            return input.fold(read, pass);
        }

        @Override
        public Optional<Cache> cache(Reuse reuse) {
            return Optional.of(new Cache() {
                @Override
                public <S extends Serializable> S fold(Read read, Pass<Frame, S> pass) {
                    events.add("cache");
                    return input.fold(read, pass);
                }

                @Override
                public void close() {
                    events.add("freed");
                }
            });
        }
    }
}
