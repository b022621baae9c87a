package io.plumbline.internal.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompactionTest {
    private static final int DAYS = 3_000;

    private record Segment(int stored, Set<Integer> live) {}

    /** Each day adds a unit, changes some earlier ones, and perhaps drops the oldest. */
    @ParameterizedTest
    @CsvSource({"1, 0, false", "1000, 0, false", "1000, 0, true", "1000, 3, true", "30, 2, true", "1000, 20, false"})
    void yearsOfDailyRunsWriteLittleAndLeaveFewSegments(int start, int changed, boolean drops) {
        Random random = new Random(start + changed);
        List<Segment> segments = new ArrayList<>(List.of(new Segment(
                start, new HashSet<>(IntStream.range(0, start).boxed().toList()))));
        long written = 0;
        for (int day = start; day < start + DAYS; day++) {
            int oldest = drops ? day - start + 1 : 0;
            int units = day + 1 - oldest;
            Set<Integer> next = new HashSet<>(List.of(day));
            random.ints(changed, oldest, day + 1).forEach(next::add);
            segments.forEach(segment -> {
                next.forEach(segment.live::remove);
                segment.live.remove(oldest - 1);
            });

            BitSet merged = Compaction.choose(
                    segments.stream()
                            .map(segment -> new Compaction.Size(segment.stored, segment.live.size()))
                            .toList(),
                    next.size());
            List<Segment> gone = merged.stream().mapToObj(segments::get).toList();
            gone.forEach(segment -> next.addAll(segment.live));
            segments.removeAll(gone);
            segments.add(new Segment(next.size(), next));
            written += next.size();

            assertThat(next.size()).isLessThanOrEqualTo(Math.max(30, units * 6 / 10));
            assertThat(segments.size()).isLessThanOrEqualTo(20);
            assertThat(segments.stream().mapToInt(Segment::stored).sum()).isBetween(units, 2 * units);
        }
        assertThat((double) written / DAYS / (1 + changed)).isLessThan(10);
    }
}
