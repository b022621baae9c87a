package io.plumbline.internal.infer;

import static io.plumbline.internal.common.ColumnNames.COVARIANCE;

import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.design.Layout;
import io.plumbline.table.Table;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The table {@code tests}. */
public final class Tests {
    public static final String NAME = "tests";

    private Tests() {}

    /**
     * The job's tests, in the order of their names.
     *
     * @param ofFormulas by name, those against smaller formulas, for each response. The restrictions are tested here
     * @param run the columns that end the summary, which name the covariance of the estimates
     */
    public static Table table(
            Map<String, List<FTest>> ofFormulas, Inference inference, Layout layout, Estimates estimates, Table run) {
        List<String> responses = layout.recipe().responseNames();
        Map<String, List<FTest>> tests = new TreeMap<>(ofFormulas);
        inference.restrictions().forEach((name, text) -> {
            List<Restriction> restrictions = Restriction.parse(text, layout);
            tests.put(
                    name,
                    IntStream.range(0, responses.size())
                            .mapToObj(k -> Wald.test(estimates, k, restrictions))
                            .toList());
        });
        List<String> names = List.copyOf(tests.keySet());
        return TableBuilder.byResponse(
                responses,
                k -> new TableBuilder(names.size())
                        .columnsOf(FTest.table(
                                names,
                                tests.values().stream()
                                        .map(byResponse -> byResponse.get(k))
                                        .toList()))
                        .text(
                                COVARIANCE,
                                i -> ofFormulas.containsKey(names.get(i)) ? Classical.LABEL : run.text(0, COVARIANCE))
                        .build());
    }
}
