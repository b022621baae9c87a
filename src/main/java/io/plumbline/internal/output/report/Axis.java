package io.plumbline.internal.output.report;

import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** One axis of a chart: the range that it shows, and where its ticks go. */
record Axis(Type type, double low, double high) {
    private static final int DAY = 86_400;

    enum Type {
        LINEAR,
        COUNT,
        LOGARITHMIC,
        DAYS,
        SECONDS
    }

    record Tick(double value, String label) {}

    /** An axis with a little room around the finite values. */
    static Axis around(Type type, DoubleStream values) {
        var range = values.map(value -> position(type, value))
                .filter(Double::isFinite)
                .summaryStatistics();
        double min = range.getCount() == 0 ? 0 : range.getMin();
        double max = range.getCount() == 0 ? 1 : range.getMax();
        // Values that differ by rounding alone are one value.
        double size = Math.max(Math.abs(min), Math.abs(max));
        double room = max - min > 1e-12 * size ? 0.05 * (max - min) : size > 0 ? 0.1 * size : 1;
        return new Axis(type, min - room, max + room);
    }

    private static double position(Type type, double value) {
        return type == Type.LOGARITHMIC ? Math.log10(value) : value;
    }

    /** From 0 at the low end to 1 at the high end. */
    double share(double value) {
        return (position(type, value) - low) / (high - low);
    }

    List<Tick> ticks() {
        return switch (type) {
            case LINEAR, COUNT -> linear();
            case LOGARITHMIC -> logarithmic();
            case DAYS ->
                times(low * DAY, high * DAY).stream()
                        .map(tick -> new Tick(tick.value / DAY, tick.label))
                        .toList();
            case SECONDS -> times(low, high);
        };
    }

    /** The least of 1, 2 or 5 times a power of ten that is at least this. */
    private static BigDecimal round(double least) {
        int exponent = (int) Math.floor(Math.log10(least));
        return IntStream.of(1, 2, 5, 10)
                .mapToObj(digit -> BigDecimal.valueOf(digit).scaleByPowerOfTen(exponent))
                .filter(step -> step.doubleValue() >= least * (1 - 1e-9))
                .findFirst()
                .orElseThrow();
    }

    private List<Tick> linear() {
        List<Tick> ticks = multiples(round(Math.max(type == Type.COUNT ? 1 : 0, (high - low) / 7)));
        return ticks.stream().anyMatch(tick -> tick.label.length() > 6) ? multiples(round((high - low) / 4)) : ticks;
    }

    private List<Tick> multiples(BigDecimal step) {
        return LongStream.rangeClosed(
                        (long) Math.ceil(low / step.doubleValue()), (long) Math.floor(high / step.doubleValue()))
                .mapToObj(multiple -> tick(step.multiply(BigDecimal.valueOf(multiple))))
                .toList();
    }

    private static Tick tick(BigDecimal value) {
        BigDecimal plain = value.stripTrailingZeros();
        int exponent = plain.precision() - plain.scale() - 1;
        String scientific = plain.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
        return new Tick(
                value.doubleValue(),
                (exponent >= 6 || exponent < -4 ? scientific : plain.toPlainString()).replaceFirst("^-", "−"));
    }

    private List<Tick> logarithmic() {
        int step = Math.max(1, (int) Math.ceil((high - low) / 6));
        return IntStream.rangeClosed((int) Math.floor(low), (int) Math.ceil(high))
                .filter(power -> power % step == 0)
                .boxed()
                .flatMap(power -> (high - low < 2 ? Stream.of(1, 2, 5) : Stream.of(1))
                        .map(digit -> tick(BigDecimal.valueOf(digit).scaleByPowerOfTen(power))))
                .filter(tick -> share(tick.value) >= 0 && share(tick.value) <= 1)
                .toList();
    }

    /** On whole years, months, days, hours or minutes. */
    private List<Tick> times(double from, double to) {
        LocalDateTime start = LocalDateTime.ofEpochSecond((long) from, 0, ZoneOffset.UTC);
        double days = (to - from) / DAY;
        if (days > 1000) {
            int years = round(Math.max(1, days / 365 / 6)).intValue();
            return times(
                    LocalDateTime.of(start.getYear() / years * years, 1, 1, 0, 0),
                    years,
                    ChronoUnit.YEARS,
                    "uuuu",
                    from,
                    to);
        } else if (days > 70) {
            int months = IntStream.of(1, 2, 3, 6, 12)
                    .filter(step -> days / 30 / step <= 5)
                    .findFirst()
                    .orElse(12);
            return times(
                    LocalDateTime.of(start.getYear(), 1, 1, 0, 0), months, ChronoUnit.MONTHS, "MMM uuuu", from, to);
        } else if (days > 3 || type == Type.DAYS) {
            return times(
                    start.truncatedTo(ChronoUnit.DAYS),
                    (int) Math.ceil(days / 4),
                    ChronoUnit.DAYS,
                    "uuuu-MM-dd",
                    from,
                    to);
        }
        int minutes = IntStream.of(1, 5, 15, 30, 60, 180, 360, 720)
                .filter(step -> days * 1440 / step <= 4)
                .findFirst()
                .orElse(1440);
        return times(start.truncatedTo(ChronoUnit.DAYS), minutes, ChronoUnit.MINUTES, "d MMM HH:mm", from, to);
    }

    private static List<Tick> times(
            LocalDateTime first, int step, ChronoUnit unit, String pattern, double from, double to) {
        DateTimeFormatter format = DateTimeFormatter.ofPattern(pattern, Locale.US);
        return Stream.iterate(
                        first, time -> (double) time.toEpochSecond(ZoneOffset.UTC) <= to, time -> time.plus(step, unit))
                .map(time -> new Tick((double) time.toEpochSecond(ZoneOffset.UTC), format.format(time)))
                .filter(tick -> tick.value >= from)
                .toList();
    }
}
