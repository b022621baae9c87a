package io.plumbline.internal.infer;

import io.plumbline.internal.common.ResultColumns;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.RowTable;
import io.plumbline.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The table {@code observations}: each training row with its results. The state names the parts that were written. */
public record Observations(List<String> responses, RowTable.Writer writer) implements Analysis<String[]> {
    public static final String TABLE = "observations";

    /** The columns of the results. */
    public static List<Table.Column> columns(Recipe recipe) {
        return ResultColumns.numbers(
                recipe.responseNames(),
                Stream.of(
                                List.of("prediction", "residual"),
                                Influence.NAMES,
                                List.of("deviance_residual", "pearson_residual"))
                        .flatMap(List::stream)
                        .toList());
    }

    /** The cells of those columns for each row, and one response. */
    static IntFunction<List<Object>> results(Scored rows, List<String> responses, int response) {
        List<double[]> columns = new ArrayList<>(List.of(rows.fitted(response), rows.errors(response)));
        columns.addAll(rows.influence(response).columns());
        columns.addAll(List.of(rows.devianceResiduals(response), rows.pearsonResiduals(response)));
        return row -> {
            List<Object> cells = new ArrayList<>(responses.size() > 1 ? List.of(responses.get(response)) : List.of());
            columns.forEach(column -> cells.add(column[row]));
            return cells;
        };
    }

    @Override
    public Task<ScoredFrame, String[]> start(Partition partition) {
        RowTable.Part part = writer.open();
        return new Task<>() {
            @Override
            public void add(ScoredFrame block) {
                Scored rows = block.training();
                List<IntFunction<List<Object>>> results = IntStream.range(0, responses.size())
                        .mapToObj(k -> results(rows, responses, k))
                        .toList();
                for (int i = 0; i < rows.size(); i++) {
                    for (IntFunction<List<Object>> ofResponse : results) {
                        part.write(block.frame(), rows.source(i), ofResponse.apply(i));
                    }
                }
            }

            @Override
            public String[] finish() {
                return new String[] {part.finish()};
            }
        };
    }

    @Override
    public String[] merge(String[] first, String[] second) {
        return Stream.concat(Stream.of(first), Stream.of(second)).toArray(String[]::new);
    }

    @Override
    public void report(String[] parts, Findings findings) {
        findings.parts.addAll(List.of(parts));
    }
}
