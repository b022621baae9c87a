package io.plumbline.internal.design.function;

import io.plumbline.internal.numeric.Moments;
import io.plumbline.internal.numeric.OrderStatistic;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Learns R's default quantiles, of type 7: each lies between the two order statistics around (n − 1)p. */
final class ExactQuantiles {
    private ExactQuantiles() {}

    /** Asks for as many passes as it takes to find them, among the values that have the given moments. */
    static Progress of(Moments x, double[] probabilities, Function<double[], Progress> next) {
        // Counted from 1 as R does, since rounding decides whether a row that lies on a quantile is above it.
        double[] positions =
                Arrays.stream(probabilities).map(p -> 1 + (x.count() - 1) * p).toArray();
        List<OrderStatistic> around = Arrays.stream(positions)
                .flatMap(position -> DoubleStream.of(Math.floor(position), Math.ceil(position)))
                .mapToObj(rank -> new OrderStatistic(x.min(), x.max(), rank - 1))
                .toList();
        return find(
                around,
                values -> next.apply(IntStream.range(0, positions.length)
                        .mapToDouble(k -> between(values[2 * k], values[2 * k + 1], positions[k] % 1))
                        .toArray()));
    }

    private static double between(double below, double above, double share) {
        return below == above ? below : (1 - share) * below + share * above;
    }

    private static Progress find(List<OrderStatistic> statistics, Function<double[], Progress> next) {
        List<OrderStatistic> open =
                statistics.stream().filter(s -> s.value().isEmpty()).toList();
        if (open.isEmpty()) {
            return next.apply(statistics.stream()
                    .mapToDouble(s -> s.value().orElseThrow())
                    .toArray());
        }
        return new Progress.Ask(
                open,
                () -> find(
                        statistics.stream()
                                .map(s -> s.value().isEmpty() ? s.narrowed() : s)
                                .toList(),
                        next));
    }
}
