package io.plumbline.internal.data;

import java.util.ArrayList;
import java.util.function.Function;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Names;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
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
        Set<String> partitions = files.stream()
                .flatMap(file -> file.partition().keySet().stream())
                .collect(Collectors.toCollection(TreeSet::new));
        String name = partitions.stream()
                .filter(partition -> Names.fold(partition).equals(Names.fold(column)))
                .findFirst()
                .orElseThrow(() -> new InvalidInputException(
                        "window.column must be a partition column, of a table or from folders such as day=2024-01-31, and '%s' is none. %s",
                        column, Names.suggest(column, partitions)));
        if (files.stream()
                .anyMatch(file -> file.entry() != null && !file.partition().containsKey(name))) {
            throw new InvalidInputException(
                    "window cannot place the table's files that were written when it was not partitioned by %s. Rewrite them with Iceberg's rewrite_data_files and the option rewrite-all, or choose the rows in data.query.",
                    name);
        }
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
        Function<List<DataFile>, List<String>> last =
                some -> of(some, column, periods + 1).stream().map(DataFile::path).toList();
        return alone.isEmpty() || alone.size() < files.size() || last.apply(alone).equals(last.apply(files))
                ? List.of()
                : List.of(
                        "The backtest goes by " + column
                                + " alone, whose values start again under the folders above it, so its periods are not the latest. Make a date of them in data.query, with make_date, and use that column.");
    }

    /** Text that sorts as time does. */
    private static String position(DataFile file, String column) {
        String value = requireNonNull(file.partition().get(column));
        if (value.matches("-.*|\\d{1,2}[-./]\\d{1,2}[-./]\\d{4}.*|\\p{L}+")) {
            throw new InvalidInputException(
                    "window cannot put %s=%s in order. Name the folders by numbers, or by dates with the year first.",
                    column, value);
        }
        Stream<String> above = file.partition().entrySet().stream()
                .takeWhile(partition -> !partition.getKey().equals(column))
                .filter(partition -> TIME_UNITS.contains(Names.fold(partition.getKey())))
                .map(Map.Entry::getValue);
        return DIGITS.matcher(Stream.concat(above, Stream.of(value)).collect(joining("/")))
                .replaceAll(digits -> "0".repeat(Math.max(0, 20 - digits.group().length())) + digits.group());
    }
}
