package io.plumbline.internal.design.function;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** {@code fourier(x, period, k)}: the sine and cosine of the first k harmonics of a period, in the units of x. */
final class Fourier {
    private static final int MAX_HARMONICS = 500;

    private Fourier() {}

    static Value bind(Arguments arguments) {
        arguments.match("x", "period", "k");
        double period = arguments.constant("period");
        if (period <= 0) {
            throw arguments.error("the period must be positive.");
        }
        int harmonics = arguments.has("k") ? arguments.whole("k", 1, MAX_HARMONICS) : 1;
        List<String> suffixes = IntStream.rangeClosed(1, harmonics)
                .boxed()
                .flatMap(k -> Stream.of("sin" + k, "cos" + k))
                .toList();
        Expander expander = (x, row) -> {
            // Reducing first is exact, where 2πx of a timestamp would lose digits.
            double phase = Operators.modulo(x, period);
            for (int k = 1; k <= harmonics; k++) {
                double quarters = 4 * (k * phase % period) / period;
                row[2 * k - 2] = sine(quarters);
                row[2 * k - 1] = sine(quarters + 1);
            }
        };
        return expander.over(arguments.numbers("x"), suffixes);
    }

    /** Exactly zero at half turns, so that a harmonic the data cannot resolve is aliased and not fitted to noise. */
    private static double sine(double quarters) {
        return quarters == 0 || quarters == 2 || quarters == 4 ? 0 : Math.sin(quarters * (Math.PI / 2));
    }
}
