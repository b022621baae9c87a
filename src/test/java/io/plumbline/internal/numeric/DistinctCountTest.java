package io.plumbline.internal.numeric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DistinctCountTest {
    @ParameterizedTest
    @ValueSource(ints = {30_000, 200_000, 1_500_000})
    void countsOverlappingPartsOnce(int keys) {
        DistinctCount first = new DistinctCount();
        DistinctCount second = new DistinctCount();
        IntStream.range(0, 2 * keys / 3).forEach(key -> first.add(Double.doubleToLongBits(key)));
        IntStream.range(keys / 3, keys).forEach(key -> second.add(Double.doubleToLongBits(key)));
        first.merge(second);
        // Three of its standard errors, which are 1.04 over the root of 1,024.
        assertThat(first.estimate()).isCloseTo(keys, withinPercentage(10));
    }
}
