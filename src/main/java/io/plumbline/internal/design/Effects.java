package io.plumbline.internal.design;

import static io.plumbline.internal.common.ColumnNames.ESTIMATE;
import static io.plumbline.internal.common.ColumnNames.RESPONSE;

import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What each level of each absorbed factor adds to the linear predictor: the table {@code effects}. */
public record Effects(List<Factor> factors) implements Serializable {
    public static final String TABLE = "effects";
    public static final Effects NONE = new Effects(List.of());

    /** In a message, in place of the levels themselves. */
    public static final List<String> KNOWN = List.of("those in the table " + TABLE);

    /**
     * One factor's effects. The names of the components are part of the format of groups' models.
     *
     * @param estimates for each response, one for each level
     */
    public record Factor(String name, List<String> levels, double[][] estimates) implements Serializable {}

    /** From {@link #table}. */
    public static Effects of(Table table, int responses) {
        int rows = table.size() / responses;
        List<Factor> factors = new ArrayList<>();
        for (int from = 0, to = 0; from < rows; from = to) {
            String name = table.text(from, "factor");
            while (to < rows && table.text(to, "factor").equals(name)) {
                to++;
            }
            int[] own = IntStream.range(from, to).toArray();
            factors.add(new Factor(
                    name,
                    Arrays.stream(own).mapToObj(i -> table.text(i, "level")).toList(),
                    IntStream.range(0, responses)
                            .mapToObj(k -> Arrays.stream(own)
                                    .mapToDouble(i -> table.number(k * rows + i, ESTIMATE))
                                    .toArray())
                            .toArray(double[][]::new)));
        }
        return new Effects(factors);
    }

    public Table table(List<String> responses) {
        List<List<@Nullable Object>> rows = new ArrayList<>();
        for (int k = 0; k < responses.size(); k++) {
            for (Factor factor : factors) {
                for (int level = 0; level < factor.levels.size(); level++) {
                    rows.add(Arrays.asList(
                            responses.get(k), factor.name, factor.levels.get(level), factor.estimates[k][level]));
                }
            }
        }
        return new Table(
                List.of(
                        new Table.Column(RESPONSE, Table.Type.TEXT),
                        new Table.Column("factor", Table.Type.TEXT),
                        new Table.Column("level", Table.Type.TEXT),
                        new Table.Column(ESTIMATE, Table.Type.NUMBER)),
                rows);
    }
}
