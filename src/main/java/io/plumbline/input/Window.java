package io.plumbline.input;

import io.plumbline.error.InvalidInputException;
import io.plumbline.error.Names;
import io.plumbline.storage.DataFile;
import io.plumbline.variable.Labeller;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A rolling window: the files of a partition column's last values. */
public final class Window {
    private Window() {}

    public static List<DataFile> of(List<DataFile> files, String column, long size) {
        Set<String> partitions = files.stream()
                .flatMap(file -> file.partition().keySet().stream())
                .collect(Collectors.toCollection(TreeSet::new));
        String name = partitions.stream()
                .filter(partition -> Names.fold(partition).equals(Names.fold(column)))
                .findFirst()
                .orElseThrow(() -> new InvalidInputException(
                        "window.column must be a partition column, from folders such as day=2024-01-31, and '%s' is none. %s",
                        column, Names.suggest(column, partitions)));
        Function<DataFile, String> value = file -> file.partition().getOrDefault(name, "");
        List<String> values = files.stream()
                .map(value)
                .filter(text -> !text.isEmpty())
                .distinct()
                .toList();
        boolean numeric = values.stream().allMatch(text -> text.matches("-?\\d+(\\.\\d+)?"));
        Comparator<String> order = numeric ? Comparator.comparing(BigDecimal::new) : Labeller.BY_CODE_POINT;
        Set<String> last = values.stream().sorted(order.reversed()).limit(size).collect(Collectors.toSet());
        return files.stream().filter(file -> last.contains(value.apply(file))).toList();
    }
}
