package io.plumbline.internal.data.text;

import com.fasterxml.jackson.core.io.NumberInput;
import java.math.BigInteger;
import java.text.Normalizer;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number as people write it.
 *
 * @param plain as Java writes it, a percentage as its fraction
 * @param unit a percent or currency sign, or empty
 */
record NumberText(String plain, String unit) {
    private static final String UNIT = "(?:[A-Z]{0,2}\\p{Sc}|%|EUR|USD|GBP|CHF|CAD|AUD|JPY|kr\\.?|zł)";
    private static final Pattern POINT = pattern("\\.", ",");
    private static final Pattern COMMA = pattern(",", "\\.");
    private static final Pattern INFINITE = Pattern.compile("(?i)([-+]?)(?:inf|infinity|∞)");

    private static Pattern pattern(String decimal, String group) {
        String grouped = "[1-9]\\d{0,2}(?<group>[ '’" + group
                + "])(?:\\d{3}(?:\\k<group>\\d{3})*+|(?:\\d{2}\\k<group>)++\\d{3})";
        return Pattern.compile(
                "(?<open>\\(?)(?<sign>[-+]?) ?(?<before>" + UNIT + "?) ?(?<inner>-?)(?<whole>" + grouped + "|\\d*+)(?:"
                        + decimal + "(?<fraction>\\d*+))?(?:[eE](?<exponent>[-+]?\\d{1,4}))?(?<trailing>-?) ?(?<after>"
                        + UNIT + "?)(?<close>\\)?)");
    }

    /** The number under a decimal mark, or null if the text is none. */
    static @Nullable NumberText parse(String text, char decimal) {
        if (isPlain(text, decimal)) {
            return new NumberText(decimal == '.' ? text : text.replace(',', '.'), "");
        }
        if (text.length() > 60 || isFractionUnder(text, decimal == '.' ? ',' : '.')) {
            return null;
        }
        // This also turns no-break and narrow spaces into spaces, and full-width digits into digits.
        String normal = Normalizer.normalize(text, Normalizer.Form.NFKC)
                .replace('−', '-')
                .replace('–', '-')
                .strip();
        String tidy = normal.indexOf('(') < 0 ? normal : normal.replaceFirst("^(\\p{Sc}) *\\(", "($1");
        Matcher infinite = INFINITE.matcher(tidy);
        if (infinite.matches()) {
            return new NumberText(infinite.group(1) + "Infinity", "");
        }
        Matcher parts = (decimal == '.' ? POINT : COMMA).matcher(tidy);
        if (!parts.matches() || text.matches(".*[²³¹].*")) {
            return null;
        }
        String whole = parts.group("whole").replaceAll("\\D", "");
        String fraction = Objects.toString(parts.group("fraction"), "");
        String signs = parts.group("open") + parts.group("sign") + parts.group("inner") + parts.group("trailing");
        if ((whole + fraction).isEmpty()
                || signs.length() > 1
                || parts.group("open").length() != parts.group("close").length()
                || (!parts.group("before").isEmpty() && !parts.group("after").isEmpty())) {
            return null;
        }
        String unit = parts.group("before") + parts.group("after");
        int exponent = Integer.parseInt(Objects.toString(parts.group("exponent"), "0")) - (unit.equals("%") ? 2 : 0);
        return new NumberText(
                (signs.isEmpty() || signs.equals("+") ? "" : "-")
                        + whole
                        + (fraction.isEmpty() ? "" : "." + fraction)
                        + (exponent == 0 ? "" : "e" + exponent),
                unit);
    }

    /** Digits with at most a sign, a decimal mark and an exponent: nearly every number, and no work for a pattern. */
    private static boolean isPlain(String text, char decimal) {
        int n = text.length();
        int i = n > 0 && text.charAt(0) == '-' ? 1 : 0;
        int start = i;
        i = skipDigits(text, i);
        if (i == start) {
            return false;
        }
        if (i < n && text.charAt(i) == decimal) {
            i = skipDigits(text, i + 1);
        }
        if (i + 1 < n && (text.charAt(i) | 0x20) == 'e') {
            start = i + (text.charAt(i + 1) == '-' || text.charAt(i + 1) == '+' ? 2 : 1);
            i = skipDigits(text, start);
            return i == n && i > start && i - start <= 3;
        }
        return i == n;
    }

    /** Whether it is plain under a mark that cannot be grouping thousands. Detection tries both marks on every value. */
    private static boolean isFractionUnder(String text, char mark) {
        int after = text.indexOf(mark) + 1;
        return after > 0 && skipDigits(text, after) - after != 3 && isPlain(text, mark);
    }

    private static int skipDigits(String text, int from) {
        int i = from;
        while (i < text.length() && text.charAt(i) >= '0' && text.charAt(i) <= '9') {
            i++;
        }
        return i;
    }

    /** Correctly rounded, by the Eisel-Lemire parser that Jackson bundles. */
    double value() {
        return NumberInput.parseDouble(plain, true);
    }

    /** The value, if it is written as a whole number that fits a long. */
    OptionalLong whole() {
        int start = plain.startsWith("-") ? 1 : 0;
        return skipDigits(plain, start) == plain.length()
                        && (plain.length() < 19 || new BigInteger(plain).bitLength() < Long.SIZE)
                ? OptionalLong.of(Long.parseLong(plain))
                : OptionalLong.empty();
    }
}
