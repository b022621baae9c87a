package io.plumbline.internal.infer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The area under the curve, against a count of all pairs. */
class RankedOutcomesTest {
    /** Events that are rare, even and nearly certain; and predictions that an identity link takes beyond 0 and 1. */
    @ParameterizedTest
    @CsvSource({"200000, -9, 1, 1e-5", "200000, 0, 1, 1e-5", "200000, 9, 1, 1e-5", "5000, 0, 3, 1e-12"})
    void partsMergeIntoTheAreaOfAllPairs(int rows, double centre, double stretch, double tolerance) {
        Random random = new Random(1);
        double[] etas = random.doubles(rows)
                .map(u -> centre + 3 * random.nextGaussian())
                .sorted()
                .toArray();
        RankedOutcomes[] parts = {new RankedOutcomes(), new RankedOutcomes(), new RankedOutcomes()};
        double failures = 0;
        double pairs = 0;
        for (int i = 0; i < rows; i++) {
            double probability = 1 / (1 + Math.exp(-etas[i]));
            int outcome = random.nextDouble() < probability ? 1 : 0;
            parts[Math.min(2, i % 50)].add(stretch * probability - (stretch - 1) / 2, outcome, 1);
            pairs += outcome * failures;
            failures += 1 - outcome;
        }
        parts[0].merge(parts[2]);
        parts[0].merge(parts[1]);

        assertThat(parts[0].areaUnderCurve()).isCloseTo(pairs / failures / (rows - failures), within(tolerance));
    }

    @Test
    void predictionsThatDifferByRoundingTie() {
        for (double probability : new double[] {0.1, 0.25, 1 / 3.0, 0.5, 0.75}) {
            RankedOutcomes outcomes = new RankedOutcomes();
            outcomes.add(Math.nextDown(probability), 0, 1);
            outcomes.add(Math.nextUp(probability), 1, 1);

            assertThat(outcomes.areaUnderCurve()).isEqualTo(0.5);
        }
    }
}
