package io.plumbline.internal.design;

import io.plumbline.internal.design.function.Labeller;
import java.io.Serializable;

/**
 * One value of a backtest's column. Text is ordered with its runs of digits as numbers, so week 9 is before week 10.
 *
 * @param number as a frame has it; 0 for text
 * @param text empty for a number
 */
public record Period(double number, String text) implements Comparable<Period>, Serializable {
    public static Period of(double number) {
        // Adding zero makes −0 equal to 0.
        return new Period(number + 0.0, "");
    }

    public static Period of(String text) {
        return new Period(0, text);
    }

    @Override
    public int compareTo(Period other) {
        if (text.equals(other.text)) {
            return Double.compare(number, other.number);
        }
        int order = byDigits(text, other.text);
        return order != 0 ? order : Labeller.BY_CODE_POINT.compare(text, other.text);
    }

    private static int byDigits(String one, String other) {
        int i = 0;
        int j = 0;
        while (i < one.length() && j < other.length()) {
            int endOfOne = endOfRun(one, i, '9');
            int endOfOther = endOfRun(other, j, '9');
            if (endOfOne > i && endOfOther > j) {
                i = endOfRun(one, i, '0');
                j = endOfRun(other, j, '0');
                if (endOfOne - i != endOfOther - j) {
                    return (endOfOne - i) - (endOfOther - j);
                }
            } else {
                endOfOne = i + 1;
            }
            for (; i < endOfOne; i++, j++) {
                if (one.charAt(i) != other.charAt(j)) {
                    return one.charAt(i) - other.charAt(j);
                }
            }
        }
        return (one.length() - i) - (other.length() - j);
    }

    /** The end of a run of the digits from 0 to the given one. */
    private static int endOfRun(String text, int from, char highest) {
        int end = from;
        while (end < text.length() && text.charAt(end) >= '0' && text.charAt(end) <= highest) {
            end++;
        }
        return end;
    }
}
