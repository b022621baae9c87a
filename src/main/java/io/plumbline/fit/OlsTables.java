package io.plumbline.fit;

import io.plumbline.design.Draft;
import io.plumbline.error.InvalidInputException;
import io.plumbline.error.Names;
import io.plumbline.inference.Anova;
import io.plumbline.inference.CoefficientTable;
import io.plumbline.inference.Estimates;
import io.plumbline.inference.FTest;
import io.plumbline.inference.FactorTables;
import io.plumbline.inference.Ols;
import io.plumbline.inference.Restriction;
import io.plumbline.inference.Spectrum;
import io.plumbline.inference.SummaryTable;
import io.plumbline.inference.Wald;
import io.plumbline.job.Inference;
import io.plumbline.job.Job;
import io.plumbline.table.Table;
import io.plumbline.table.TableBuilder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The estimates and tables of a least squares fit that come from its sketch alone. */
final class OlsTables {
    private OlsTables() {}

    static Estimates estimates(Ols ols, Job.RankDeficient rule) {
        if (ols.rank() == ols.squares().predictors() || rule == Job.RankDeficient.DROP) {
            return ols.estimates();
        }
        if (rule == Job.RankDeficient.FAIL) {
            throw new InvalidInputException(
                    "The design is rank deficient: earlier columns explain %s. Take those out, or set rank-deficient = drop.",
                    Names.list(ols.aliasedNames()));
        }
        return ols.minimumNormEstimates();
    }

    /** Tables that would cost more than the solve are left out, unless the job asks for them. */
    static Map<String, Table> of(
            Ols ols, Estimates estimates, Inference inference, Map<String, Draft.Rival> rivals, Table run) {
        Map<String, Table> tables = new LinkedHashMap<>();
        tables.put("coefficients", CoefficientTable.of(ols, estimates, inference.level()));
        tables.put("summary", SummaryTable.of(ols, run));
        tables.put("anova", Anova.sequential(ols));
        if (Anova.isDropOneCheap(ols) || inference.tables().contains("drop_one")) {
            tables.put("drop_one", Anova.dropOne(ols));
        }
        if (!rivals.isEmpty() || !inference.restrictions().isEmpty()) {
            tables.put("tests", tests(ols, estimates, inference, rivals));
        }
        boolean narrow = ols.squares().predictors() <= Spectrum.CHEAP;
        if (narrow || inference.tables().contains("spectrum")) {
            tables.put("spectrum", Spectrum.values(ols));
        }
        if (narrow || inference.tables().contains("directions")) {
            tables.put("directions", Spectrum.directions(ols));
        }
        tables.put("orthogonalization", FactorTables.orthogonalization(ols));
        if (ols.responses().size() > 1) {
            tables.put("residual_covariance", FactorTables.residualCovariance(ols));
        }
        return tables;
    }

    private static Table tests(Ols ols, Estimates estimates, Inference inference, Map<String, Draft.Rival> rivals) {
        Map<String, List<FTest>> tests = new TreeMap<>();
        rivals.forEach((name, rival) -> tests.put(name, Anova.against(ols, name, rival)));
        inference.restrictions().forEach((name, text) -> {
            List<Restriction> restrictions = Restriction.parse(text, ols.layout());
            tests.put(
                    name,
                    IntStream.range(0, ols.responses().size())
                            .mapToObj(k -> Wald.test(estimates, k, restrictions))
                            .toList());
        });
        return TableBuilder.byResponse(
                ols.responses(),
                k -> FTest.table(
                        List.copyOf(tests.keySet()),
                        tests.values().stream()
                                .map(byResponse -> byResponse.get(k))
                                .toList()));
    }
}
