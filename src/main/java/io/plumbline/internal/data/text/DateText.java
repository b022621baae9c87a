package io.plumbline.internal.data.text;

import java.text.Normalizer;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.time.format.TextStyle;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A date, perhaps with a time, as people write it.
 *
 * @param first the month; or, if the order is open, whichever of day and month comes first
 * @param open whether the text leaves the order of day and month open
 */
record DateText(
        int year,
        int first,
        int second,
        boolean open,
        @Nullable LocalTime time,
        @Nullable ZoneOffset offset) {
    private static final Pattern TIME = Pattern.compile(
            "(?i)(?<date>.+?)(?:(?:T|,? +)(?<h>\\d{1,2}):(?<m>\\d\\d)(?::(?<s>\\d\\d)(?:[.,](?<f>\\d{1,9}))?)? ?(?<half>[ap]m)? ?(?<zone>Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)?)?");
    private static final Pattern YEAR_FIRST = Pattern.compile("(\\d{4})([-/.])(\\d{1,2})\\2(\\d{1,2})");

    /** With dots or hyphens, a short year could be a version or could come first. */
    private static final Pattern YEAR_LAST =
            Pattern.compile("(\\d{1,2})([-/.]) ?(\\d{1,2})\\2 ?(\\d{4}|(?<=/)\\d\\d|(?<=\\d\\d\\.\\d\\d\\.)\\d\\d)");

    private static final Pattern NAMED = Pattern.compile(
            "(?:\\p{L}+\\.?,? )??(?:(?<d>\\d{1,2})(?:st|nd|rd|th|er|\\.)?[- /]?(?:de )?(?<m>\\p{L}{3,})\\.?|(?<m2>\\p{L}{3,})\\.?[- /](?<d2>\\d{1,2})(?:st|nd|rd|th)?),?[- /]?(?:de )?(?<y>\\d{4}|(?<=\\D)\\d\\d)");

    /** Loaded when a name is first met, because locale data is slow to load. */
    private static final class Months {
        static final Map<String, Integer> BY_NAME = new HashMap<>(Map.of("sept", 9, "mrz", 3));

        static {
            for (String language : List.of("en", "fr", "de", "es", "it", "nl", "pt")) {
                for (Month month : Month.values()) {
                    for (TextStyle style : List.of(TextStyle.FULL, TextStyle.SHORT)) {
                        BY_NAME.putIfAbsent(
                                key(month.getDisplayName(style, Locale.forLanguageTag(language))), month.getValue());
                    }
                }
            }
        }

        private Months() {}

        static String key(String name) {
            return Normalizer.normalize(name, Normalizer.Form.NFD)
                    .replaceAll("[\\p{M}.]", "")
                    .toLowerCase(Locale.ROOT);
        }
    }

    /** Whether the text could be yy/mm/dd. */
    static boolean mayStartWithYear(String text) {
        return text.matches("\\d\\d[/.](0\\d|1[0-2])[/.]([0-2]\\d|3[01])(?!\\d).*");
    }

    /** The parts of the text, or null if it has not the shape of a date. */
    static @Nullable DateText parts(String text) {
        if (text.length() < 6 || text.length() > 60 || text.chars().noneMatch(Character::isDigit)) {
            return null;
        }
        Matcher whole = TIME.matcher(text.replace('\u202F', ' ').replace('\u00A0', ' '));
        try {
            return whole.matches() ? parts(whole.group("date"), time(whole), offset(whole.group("zone"))) : null;
        } catch (DateTimeException e) {
            return null;
        }
    }

    private static @Nullable DateText parts(String date, @Nullable LocalTime time, @Nullable ZoneOffset offset) {
        Matcher parts = YEAR_FIRST.matcher(date);
        if (parts.matches()) {
            return new DateText(
                    year(parts.group(1)),
                    Integer.parseInt(parts.group(3)),
                    Integer.parseInt(parts.group(4)),
                    false,
                    time,
                    offset);
        }
        if (parts.usePattern(YEAR_LAST).matches()) {
            return new DateText(
                    year(parts.group(4)),
                    Integer.parseInt(parts.group(1)),
                    Integer.parseInt(parts.group(3)),
                    true,
                    time,
                    offset);
        }
        if (!parts.usePattern(NAMED).matches()) {
            return null;
        }
        boolean dayFirst = parts.group("d") != null;
        Integer month = Months.BY_NAME.get(Months.key(parts.group(dayFirst ? "m" : "m2")));
        return month == null
                ? null
                : new DateText(
                        year(parts.group("y")),
                        month,
                        Integer.parseInt(parts.group(dayFirst ? "d" : "d2")),
                        false,
                        time,
                        offset);
    }

    /** POSIX's rule for two digits: 1969 to 2068. */
    private static int year(String digits) {
        int year = Integer.parseInt(digits);
        return digits.length() > 2 ? year : year + (year >= 69 ? 1900 : 2000);
    }

    private static @Nullable LocalTime time(Matcher parts) {
        if (parts.group("h") == null) {
            return null;
        }
        int hour = Integer.parseInt(parts.group("h"));
        String half = parts.group("half");
        return LocalTime.of(
                half == null ? hour : hour % 12 + (half.equalsIgnoreCase("pm") ? 12 : 0),
                Integer.parseInt(parts.group("m")),
                Integer.parseInt(Objects.toString(parts.group("s"), "0")),
                Integer.parseInt((Objects.toString(parts.group("f"), "") + "000000000").substring(0, 9)));
    }

    private static @Nullable ZoneOffset offset(@Nullable String zone) {
        return zone == null ? null : Character.isLetter(zone.charAt(0)) ? ZoneOffset.UTC : ZoneOffset.of(zone);
    }

    /** The date under an order of day and month, or null if there is no such day. */
    @Nullable
    LocalDate date(boolean dayFirst) {
        int month = open && dayFirst ? second : first;
        int day = open && dayFirst ? first : second;
        return month >= 1 && month <= 12 && YearMonth.of(year, month).isValidDay(day)
                ? LocalDate.of(year, month, day)
                : null;
    }
}
