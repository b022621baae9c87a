package io.plumbline.internal.data.text;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.regex.Pattern;

/** What a cell's number format makes of its number. Nothing else in a workbook tells a date from a number. */
enum CellStyle {
    /** Also a time of day or a duration, which count in days. */
    NUMBER,
    DATE,
    /** A date in some East Asian editions, and a time of day in others. */
    DATE_OR_TIME;

    /** Quoted and escaped text, the character after _ or *, and colours, conditions and locales in brackets. */
    private static final Pattern LITERALS = Pattern.compile("\"[^\"]*\"|[\\\\_*!].|\\[(?!(?:h+|m+|s+)])[^]]*]");

    private static final Pattern WORDS = Pattern.compile("general|standard|g/\\P{ASCII}+|am/pm|a/p|(?<=s|s])[.,]0+");
    private static final LocalDate LAST_DAY = LocalDate.of(9999, 12, 31);
    private static final long DAY_MILLIS = 86_400_000;

    /** Of a format that a workbook gives by its number alone (ECMA-376, part 1, 18.8.30). */
    static CellStyle builtIn(int id) {
        return switch (id) {
            case 14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58, 71, 72, 73, 74, 77, 81 -> DATE;
            case 34, 35, 52, 53, 55, 56 -> DATE_OR_TIME;
            default -> NUMBER;
        };
    }

    static CellStyle of(String format) {
        String bare = LITERALS.matcher(format.toLowerCase(Locale.ROOT)).replaceAll("");
        String codes = WORDS.matcher(bare.split(";", -1)[0]).replaceAll("");
        if (has(codes, "0#?[")) {
            return NUMBER;
        }
        // Next to hours or seconds, m is minutes. The letters e, g and b are years and eras of other calendars.
        return has(codes, "ydegb") || codes.contains("aaa") || (has(codes, "m") && !has(codes, "hs")) ? DATE : NUMBER;
    }

    private static boolean has(String codes, String any) {
        return codes.chars().anyMatch(code -> any.indexOf(code) >= 0);
    }

    /**
     * The cell that holds a number in this style.
     *
     * @param from1904 whether day 0 is the first of 1904, as on old Macs
     */
    Cell cell(BigDecimal number, boolean from1904) {
        double days = number.doubleValue();
        if (this == NUMBER || (this == DATE_OR_TIME && days < 1)) {
            return new Cell.Numeric(number);
        }
        // Excel counts a 29 February 1900, so its days before that have another origin.
        LocalDate origin =
                from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, days >= 0 && days < 61 ? 31 : 30);
        if (days < -origin.getYear() * 365.0 || days >= origin.until(LAST_DAY, ChronoUnit.DAYS) + 1) {
            return new Cell.Numeric(number);
        }
        return new Cell.Moment(origin.atStartOfDay().plus(Math.round(days * DAY_MILLIS), ChronoUnit.MILLIS));
    }
}
