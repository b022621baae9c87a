package io.plumbline.internal.common;

import static io.plumbline.internal.common.ColumnNames.RESPONSE;

import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Internal. The columns of some results that go after the input's own.
 *
 * @param warnings one for each that had to take another name
 */
public record ResultColumns(List<Table.Column> columns, List<String> warnings) implements Serializable {
    /** Numbers, after a column that names the response if there are several. */
    public static List<Table.Column> numbers(List<String> responses, List<String> names) {
        return Stream.concat(
                        Stream.of(new Table.Column(RESPONSE, Table.Type.TEXT)).filter(column -> responses.size() > 1),
                        names.stream().map(name -> new Table.Column(name, Table.Type.NUMBER)))
                .toList();
    }

    /** A result whose name the input or an earlier result has gets the prefix {@code plumb_}. */
    public static ResultColumns after(List<String> input, List<Table.Column> results) {
        Set<String> taken = input.stream().map(Names::fold).collect(Collectors.toCollection(HashSet::new));
        List<Table.Column> columns = new ArrayList<>();
        List<String> warnings = new ArrayList<>();
        for (Table.Column result : results) {
            String name = result.name();
            while (!taken.add(Names.fold(name))) {
                name = "plumb_" + name;
            }
            if (!name.equals(result.name())) {
                warnings.add(
                        "The input already has a column '" + result.name() + "', so the new one is '" + name + "'.");
            }
            columns.add(new Table.Column(name, result.type()));
        }
        return new ResultColumns(List.copyOf(columns), List.copyOf(warnings));
    }
}
