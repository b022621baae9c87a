package io.plumbline.internal.infer;

import io.plumbline.testing.Expect;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class WindowsTest {
    @Test
    void aSeriesCutAnywhereAndJoinedInAnyOrderGivesItsAutocorrelations() {
        SplittableRandom random = new SplittableRandom(15);
        for (int trial = 0; trial < 500; trial++) {
            double[] series = random.doubles(random.nextInt(1, 60), 1, 2).toArray();
            int lags = random.nextInt(1, 12);
            List<Autocorrelation.Products> stretches = new ArrayList<>(List.of(new Autocorrelation.Products(lags, 1)));
            stretches.get(0).pad(2);
            double cuts = random.nextDouble(0.6);
            for (double value : series) {
                while (random.nextDouble() < cuts) {
                    stretches.add(new Autocorrelation.Products(lags, 1));
                }
                stretches.get(stretches.size() - 1).add(new double[] {value, 1});
            }
            while (stretches.size() > 1) {
                int at = random.nextInt(stretches.size() - 1);
                stretches.get(at).append(stretches.remove(at + 1));
            }
            stretches.get(0).pad(2);

            for (int lag = 1; lag <= lags; lag++) {
                Expect.digits(
                        "trial " + trial, stretches.get(0).at(0, lag), products(series, lag) / products(series, 0), 12);
            }
        }
    }

    private static double products(double[] series, int lag) {
        double sum = 0;
        for (int t = lag; t < series.length; t++) {
            sum += series[t] * series[t - lag];
        }
        return sum;
    }
}
