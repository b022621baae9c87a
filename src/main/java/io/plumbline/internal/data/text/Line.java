package io.plumbline.internal.data.text;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * A row of a sample.
 *
 * @param cells by index, the fields that a workbook holds as something other than text
 */
record Line(List<String> fields, BitSet quoted, long number, Map<Integer, Cell> cells) {
    private static final Pattern TOTAL =
            Pattern.compile("(?iu)(grand )?(totale?s?|totaux|totaal|sum|summe|somme|gesamt)( général)? ?:?");

    Line(List<String> fields, BitSet quoted, long number) {
        this(fields, quoted, number, Map.of());
    }

    int size() {
        return fields.size();
    }

    String field(int index) {
        return index < fields.size() ? fields.get(index) : "";
    }

    long filled() {
        return fields.stream().filter(field -> !field.isEmpty()).count();
    }

    /** The number of fields, but for empty ones at the end. */
    int extent() {
        int extent = size();
        while (extent > 0 && fields.get(extent - 1).isEmpty()) {
            extent--;
        }
        return extent;
    }

    /** Whether a row that starts with this field would, at the end of a file, be its totals. */
    static boolean saysTotal(String first) {
        return first.length() >= 3
                && first.length() < 20
                && mayStartTotal(first.charAt(0))
                && TOTAL.matcher(first).matches();
    }

    static boolean mayStartTotal(char first) {
        return "tTsSgG".indexOf(first) >= 0;
    }
}
