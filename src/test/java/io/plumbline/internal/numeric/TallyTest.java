package io.plumbline.internal.numeric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TallyTest {
    @Property(tries = 100, seed = "4")
    void anOrderStatisticIsExactWithinFivePasses(@ForAll long seed) {
        Random random = new Random(seed);
        double[] values = random.doubles(3000)
                .map(u -> u < 0.1 ? 0 : u < 0.5 ? 1 + 1e-13 * u : random.nextGaussian() * Math.exp(200 * u))
                .toArray();
        double[] sorted = Arrays.stream(values).sorted().toArray();
        int rank = random.nextInt(values.length);
        OrderStatistic statistic = new OrderStatistic(sorted[0], sorted[values.length - 1], rank);
        for (int pass = 0; pass < 5 && statistic.value().isEmpty(); pass++) {
            fillInHalves(statistic, values);
            statistic = statistic.narrowed();
        }
        assertThat(statistic.value()).hasValue(sorted[rank]);
    }

    @Test
    void quantilesOfManyRowsAreWithinTheStatedError() {
        double[] values =
                new Random(1).doubles(100_001).map(u -> 50 * Math.log(u) + 20).toArray();
        Quantiles quantiles = new Quantiles(50);
        fillInHalves(quantiles, values);
        Arrays.sort(values);
        for (int quarter = 1; quarter <= 3; quarter++) {
            assertThat(quantiles.at(quarter / 4.0)).isCloseTo(values[25_000 * quarter], withinPercentage(0.101));
        }
    }

    private static void fillInHalves(Tally tally, double[] values) {
        for (double[] half : List.of(
                Arrays.copyOf(values, values.length / 2),
                Arrays.copyOfRange(values, values.length / 2, values.length))) {
            Tally part = tally.fresh();
            part.add(half, Arrays.stream(half).map(value -> 1).toArray(), half.length);
            tally.merge(part);
        }
    }
}
