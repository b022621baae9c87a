package io.plumbline.internal.design.function;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** R's {@code cut(x, breaks)}, for given breaks. A value outside them is missing. */
final class Cut {
    private Cut() {}

    static Value bind(Arguments arguments) {
        arguments.match("x", "breaks", "labels", "include.lowest", "right");
        Value.Numbers x = arguments.numbers("x");
        double[] breaks = Arrays.stream(arguments.limits("breaks"))
                .map(value -> value + 0.0)
                .sorted()
                .distinct()
                .toArray();
        if (breaks.length < 2) {
            throw arguments.error("give the breaks themselves, as in c(0, 10, Inf).");
        }
        boolean right = arguments.flag("right", true);
        boolean closed = arguments.flag("include.lowest", false);
        List<String> levels = arguments.has("labels") ? arguments.texts("labels") : intervals(breaks, right, closed);
        if (levels.size() != breaks.length - 1) {
            throw arguments.error("it needs one label for each interval.");
        }
        return new Value.Labels(
                frame -> Arrays.stream(x.values().apply(frame), 0, frame.rows())
                        .mapToInt(value -> interval(breaks, value, right, closed))
                        .mapToObj(interval -> interval >= 0 && interval < levels.size() ? levels.get(interval) : null)
                        .toArray(String[]::new),
                false,
                new FactorOptions(null, levels, Contrasts.TREATMENT, Map.of()));
    }

    private static int interval(double[] breaks, double value, boolean right, boolean closed) {
        int found = Arrays.binarySearch(breaks, value + 0.0);
        int interval = found < 0 ? -found - 2 : right ? found - 1 : found;
        return closed && found >= 0 ? Math.max(0, Math.min(breaks.length - 2, interval)) : interval;
    }

    /** To three digits, or as many more as tell the breaks apart. */
    private static List<String> intervals(double[] breaks, boolean right, boolean closed) {
        List<String> ends = List.of();
        for (int digits = 3; digits <= 17 && Set.copyOf(ends).size() < breaks.length; digits++) {
            int precision = digits;
            ends = Arrays.stream(breaks)
                    .mapToObj(value -> format(value, precision))
                    .toList();
        }
        List<String> levels = new ArrayList<>();
        for (int k = 1; k < breaks.length; k++) {
            levels.add((!right || (closed && k == 1) ? "[" : "(") + ends.get(k - 1) + "," + ends.get(k)
                    + (right || (closed && k == breaks.length - 1) ? "]" : ")"));
        }
        return levels;
    }

    /** C's %g, which unlike Java's drops trailing zeros. */
    private static String format(double value, int digits) {
        if (Double.isInfinite(value)) {
            return value > 0 ? "Inf" : "-Inf";
        }
        double rounded = new BigDecimal(value, new MathContext(digits, RoundingMode.HALF_EVEN)).doubleValue();
        return String.format(Locale.ROOT, "%." + digits + "g", rounded)
                .replaceFirst("(\\.\\d*?)0*(e|$)", "$1$2")
                .replaceFirst("\\.(e|$)", "$1");
    }
}
