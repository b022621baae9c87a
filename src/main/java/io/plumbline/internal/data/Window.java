package io.plumbline.internal.data;

import static java.util.stream.Collectors.joining;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Names;
import io.plumbline.internal.design.Timeline;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A rolling window: the files of a partition column's last values. */
public final class Window {
    /** Under year=2024, month=1 comes after the month=12 of year=2023. Under region=EU it does not. */
    private static final Set<String> TIME_UNITS = Set.of(
            "year", "month", "week", "day", "date", "dt", "yyyy", "mm", "annee", "année", "mois", "jour", "jahr",
            "monat", "tag");

    private static final Pattern DIGITS = Pattern.compile("\\d+");

    private Window() {}

    public static List<DataFile> of(List<DataFile> files, String column, long size) {
        String name = name(files, column);
        Set<String> units = new TreeSet<>(Set.of(name));
        files.stream()
                .filter(file -> file.partition().containsKey(name))
                .forEach(file -> units.addAll(unitsAbove(file, name)));
        for (String unit : units) {
            if (files.stream()
                    .anyMatch(file -> file.entry() != null && !file.partition().containsKey(unit))) {
                throw new InvalidInputException(
                        "window cannot place the table's files that were written when it was not partitioned by %s. Rewrite them with Iceberg's rewrite_data_files and the option rewrite-all, or choose the rows in data.query.",
                        unit);
            }
            Set<String> values = files.stream()
                    .map(file -> file.partition().getOrDefault(unit, ""))
                    .collect(Collectors.toCollection(TreeSet::new));
            if (unit.equals(name) || values.size() > 1) {
                values.forEach(value -> requireOrdered(unit, value));
            }
        }
        return last(files, name, size);
    }

    /** A column as the partitions spell it. */
    private static String name(List<DataFile> files, String column) {
        Set<String> partitions = files.stream()
                .flatMap(file -> file.partition().keySet().stream())
                .collect(Collectors.toCollection(TreeSet::new));
        return partitions.stream()
                .filter(partition -> Names.fold(partition).equals(Names.fold(column)))
                .findFirst()
                .orElseThrow(() -> new InvalidInputException(
                        "window.column must be a partition column, of a table or from folders such as day=2024-01-31, and '%s' is none. %s",
                        column, Names.suggest(column, partitions)));
    }

    private static void requireOrdered(String column, String value) {
        if (value.matches("-.*|\\d{1,2}[-./]\\d{1,2}[-./]\\d{4}.*|\\p{L}+") || Timeline.sortsWrongly(value)) {
            throw new InvalidInputException(
                    "window cannot put %s=%s in order. Name the folders by numbers, or by dates with the whole year first.",
                    column, value);
        }
    }

    private static List<DataFile> last(List<DataFile> files, String name, long size) {
        List<DataFile> dated = files.stream()
                .filter(file -> !file.partition().getOrDefault(name, "").isEmpty())
                .toList();
        Set<String> last = dated.stream()
                .map(file -> position(file, name))
                .distinct()
                .sorted(Comparator.reverseOrder())
                .limit(size)
                .collect(Collectors.toSet());
        return dated.stream()
                .filter(file -> last.contains(position(file, name)))
                .toList();
    }

    /** Any warning for a backtest of so many periods. A window takes the year from above a month, and a backtest does not. */
    public static List<String> orderOfPeriods(List<DataFile> files, String column, int periods) {
        List<DataFile> alone = new ArrayList<>();
        files.forEach(file -> file.partition().forEach((name, value) -> {
            if (Names.fold(name).equals(Names.fold(column)) && value.matches("\\d+")) {
                alone.add(new DataFile(file.path(), file.length(), file.modified(), Map.of(name, value)));
            }
        }));
        Function<List<DataFile>, List<String>> last = some -> last(some, name(some, column), periods + 1).stream()
                .map(DataFile::path)
                .toList();
        return alone.isEmpty()
                        || alone.size() < files.size()
                        || last.apply(alone).equals(last.apply(files))
                ? List.of()
                : List.of(
                        "The backtest goes by " + column
                                + " alone, whose values start again under the folders above it, so its periods are not the latest. Make a date of them in data.query, with make_date, and use that column.");
    }

    /** Text that sorts as time does. */
    private static String position(DataFile file, String column) {
        String values = Stream.concat(unitsAbove(file, column).stream(), Stream.of(column))
                .map(unit -> file.partition().getOrDefault(unit, ""))
                .collect(joining("/"));
        return DIGITS.matcher(values)
                .replaceAll(digits -> "0".repeat(Math.max(0, 20 - digits.group().length())) + digits.group());
    }

    private static List<String> unitsAbove(DataFile file, String column) {
        return file.partition().keySet().stream()
                .takeWhile(name -> !name.equals(column))
                .filter(name -> TIME_UNITS.contains(Names.fold(name)))
                .toList();
    }
}
