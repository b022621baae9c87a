package io.plumbline.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The row that names a file's columns.
 *
 * @param names one for each field of a data row; empty for a column without one
 * @param fields how many a row may have, which is more if the rows end in a separator and the header does not
 */
record Header(List<String> names, int fields, long line) {
    private static final int SEARCHED = 40;

    /**
     * Finds the header among a file's first rows: below titles and comments, the row with the most text in it, until
     * rows of numbers begin.
     *
     * @param given whether the first row is known to be the header
     * @param commas whether fields are separated by commas
     */
    static Optional<Header> find(List<Line> lines, boolean given, boolean commas) {
        if (lines.isEmpty()) {
            return Optional.empty();
        }
        List<Line> body = lines.subList(lines.size() / 2, lines.size());
        int width = commonest(body.stream().map(Line::extent));
        int best = 0;
        long bestScore = 0;
        for (int i = 0, dataRows = 0; !given && i < Math.min(SEARCHED, lines.size()) && dataRows < 2; i++) {
            Line line = lines.get(i);
            long values = line.fields().stream()
                    .filter(field -> isValue(field) || Words.isMissing(field))
                    .count();
            boolean comment = line.field(0).startsWith("#")
                    && Math.abs(line.extent() - width) > (line.field(0).equals("#") ? 1 : 0);
            // Columns of row names have an empty name, or none at all.
            long blanks = line.extent() < width
                    ? 0
                    : line.fields().stream().takeWhile(String::isEmpty).count();
            long named = line.filled()
                    + (blanks == 0 && values == 0 && width > 2 && line.filled() == width - 1 ? 1 : blanks);
            long score = line.filled() == values || comment || 2 * named <= width
                    ? 0
                    : 2 * (named - values) + (line.extent() >= width ? 1 : 0);
            boolean afterGap = i > 0
                    && line.number() > lines.get(i - 1).number() + 1
                    && values == 0
                    && i + 1 < lines.size()
                    && lines.get(i + 1).fields().stream().anyMatch(Header::isValue);
            if (score > bestScore || (score > 0 && score == bestScore && afterGap)) {
                best = i;
                bestScore = score;
            }
            dataRows = bestScore > 0
                            && best != i
                            && line.extent() >= width
                            && (values > 0 || lines.get(best).filled() >= width - 1)
                    ? dataRows + 1
                    : 0;
        }
        return given || bestScore > 0
                ? Optional.of(of(lines.get(best), lines.subList(best + 1, lines.size()), commas))
                : Optional.empty();
    }

    private static Header of(Line line, List<Line> rows, boolean commas) {
        List<String> names = new ArrayList<>(line.fields().stream()
                .map(name -> name.replaceAll("^[\\s\\h\uFEFF]+|[\\s\\h]+$", ""))
                .toList());
        if (names.get(0).equals("#") && rows.stream().allMatch(row -> row.size() < line.size())) {
            names.remove(0);
        } else if (names.get(0).startsWith("# ")
                && names.size() > 1
                && !names.get(0).startsWith("# of ")) {
            names.set(0, names.get(0).substring(2));
        }
        // R's write.table gives row names no header. A decimal comma without quotes looks the same, and must not pass.
        boolean rowNames = !rows.isEmpty()
                && rows.stream()
                        .allMatch(row -> row.size() == line.size() + 1
                                && (!commas || row.quoted().get(0) || !isValue(row.field(0))))
                && rows.stream().anyMatch(row -> row.extent() > line.size())
                && rows.stream().map(row -> row.field(0)).distinct().count() == rows.size()
                && rows.stream()
                        .allMatch(row -> row.quoted().get(0) || !row.field(0).matches(".*\\d[-/.,]\\d.*"));
        if (rowNames) {
            names.add(0, "");
        }
        return new Header(
                List.copyOf(names),
                Math.max(
                        names.size(),
                        commonest(rows.stream()
                                .filter(row -> row.extent() <= names.size())
                                .map(Line::size))),
                line.number());
    }

    private static boolean isValue(String field) {
        return !field.isEmpty()
                && (NumberText.parse(field, '.') != null
                        || NumberText.parse(field, ',') != null
                        || DateText.parts(field) != null);
    }

    /** The commonest value, and the largest of those that tie. */
    static int commonest(Stream<Integer> values) {
        return values.collect(Collectors.groupingBy(value -> value, Collectors.counting())).entrySet().stream()
                .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                .map(Map.Entry::getKey)
                .orElse(0);
    }
}
