package io.plumbline.internal.data.text;

import io.plumbline.error.InvalidInputException;
import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads dates by the job's {@code date-format} where that fits, and by their own shape otherwise. */
final class DateReader {
    private final @Nullable DateTimeFormatter pattern;
    private final ColumnFormat.Order order;

    DateReader(@Nullable String format) {
        if (format == null || format.equals("day-first") || format.equals("month-first")) {
            pattern = null;
            order = format == null
                    ? ColumnFormat.Order.OPEN
                    : format.startsWith("d") ? ColumnFormat.Order.DAY_FIRST : ColumnFormat.Order.MONTH_FIRST;
            return;
        }
        String letters = format.replaceAll("'[^']*'", "");
        if (!letters.contains("M") || !letters.matches(".*[yu].*") || letters.matches(".*[YD%].*")) {
            throw wrong(format);
        }
        try {
            DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
            // Java's yy is always in this century.
            Matcher shortYear =
                    Pattern.compile("(.*?)(?<![yu])[yu]{2}(?![yu])(.*)").matcher(format);
            if (shortYear.matches()) {
                builder.appendPattern(shortYear.group(1))
                        .appendValueReduced(ChronoField.YEAR, 2, 2, 1969)
                        .appendPattern(shortYear.group(2));
            } else {
                builder.appendPattern(format).parseDefaulting(ChronoField.ERA, 1);
            }
            pattern = (letters.contains("d") ? builder : builder.parseDefaulting(ChronoField.DAY_OF_MONTH, 1))
                    .toFormatter(Locale.US)
                    .withResolverStyle(ResolverStyle.STRICT);
        } catch (IllegalArgumentException e) {
            throw wrong(format).because(e);
        }
        order = !letters.matches("[dM].*") || !letters.contains("d")
                ? ColumnFormat.Order.OPEN
                : letters.startsWith("d") ? ColumnFormat.Order.DAY_FIRST : ColumnFormat.Order.MONTH_FIRST;
    }

    private static InvalidInputException wrong(String format) {
        return new InvalidInputException(
                "data.date-format must be day-first, month-first, or a pattern such as \"dd/MM/yyyy\" or \"yyyyMMdd HH:mm\", not '%s'.",
                format);
    }

    /** The order of day and month that the job states. */
    ColumnFormat.Order order() {
        return order;
    }

    @Nullable
    DateText parts(String text) {
        if (pattern != null && pattern.parseUnresolved(text, new ParsePosition(0)) != null) {
            try {
                TemporalAccessor parsed = pattern.parse(text);
                LocalDate date = LocalDate.from(parsed);
                return new DateText(
                        date.getYear(),
                        date.getMonthValue(),
                        date.getDayOfMonth(),
                        false,
                        parsed.query(TemporalQueries.localTime()),
                        parsed.query(TemporalQueries.offset()));
            } catch (DateTimeException e) {
                return DateText.parts(text);
            }
        }
        return DateText.parts(text);
    }
}
