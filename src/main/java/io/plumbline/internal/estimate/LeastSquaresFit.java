package io.plumbline.internal.estimate;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Names;
import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.design.Draft;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.infer.Anova;
import io.plumbline.internal.infer.CoefficientTable;
import io.plumbline.internal.infer.Estimates;
import io.plumbline.internal.infer.FTest;
import io.plumbline.internal.infer.FactorTables;
import io.plumbline.internal.infer.Inference;
import io.plumbline.internal.infer.Ols;
import io.plumbline.internal.infer.Restriction;
import io.plumbline.internal.infer.Spectrum;
import io.plumbline.internal.infer.SummaryTable;
import io.plumbline.internal.infer.Wald;
import io.plumbline.internal.keys.Key;
import io.plumbline.internal.keys.Settings;
import io.plumbline.table.Table;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** A least squares fit, with the tables that come from its sketch alone. */
record LeastSquaresFit(
        Ols ols,
        @Override Estimates estimates,
        RankDeficient rule,
        Inference inference,
        Map<String, Draft.SmallerModel> smallerModels)
        implements Fit {
    static final Key KEY = Key.of("rank-deficient");

    private static final double ILL_CONDITIONED = 1e6;

    /** What becomes of columns that earlier ones explain. */
    enum RankDeficient {
        DROP,
        MINIMUM_NORM,
        FAIL
    }

    static RankDeficient rule(Settings job) {
        return job.choice(KEY.name(), RankDeficient.DROP);
    }

    static LeastSquaresFit of(Ols ols, RankDeficient rule, Problem problem) {
        boolean deficient = ols.rank() < ols.squares().predictors();
        if (deficient && rule == RankDeficient.FAIL) {
            throw new InvalidInputException(
                    "The design is rank deficient: earlier columns explain %s. Take those out, or set rank-deficient = drop.",
                    Names.list(ols.aliasedNames()));
        }
        Estimates estimates =
                deficient && rule == RankDeficient.MINIMUM_NORM ? ols.minimumNormEstimates() : ols.estimates();
        return new LeastSquaresFit(ols, estimates, rule, problem.inference(), problem.smallerModels());
    }

    @Override
    public Layout layout() {
        return ols.layout();
    }

    @Override
    public double residualNorm(int response) {
        return ols.solutions().get(response).residualNorm();
    }

    /** Tables that would cost more than the solve are left out, unless the job asks for them. */
    @Override
    public Map<String, Supplier<Table>> tables(Estimates robust, Table run) {
        Map<String, Supplier<Table>> tables = new LinkedHashMap<>();
        tables.put(CoefficientTable.NAME, () -> CoefficientTable.of(ols, robust, inference.level()));
        tables.put(SummaryTable.NAME, () -> SummaryTable.of(ols, run));
        tables.put("anova", () -> Anova.sequential(ols));
        if (Anova.isDropOneCheap(ols) || inference.tables().contains(Anova.DROP_ONE)) {
            tables.put(Anova.DROP_ONE, () -> Anova.dropOne(ols));
        }
        if (!smallerModels.isEmpty() || !inference.restrictions().isEmpty()) {
            tables.put("tests", () -> tests(robust));
        }
        boolean narrow = ols.squares().predictors() <= Spectrum.CHEAP;
        if (narrow || inference.tables().contains(Spectrum.VALUES)) {
            tables.put(Spectrum.VALUES, () -> Spectrum.values(ols));
        }
        if (narrow || inference.tables().contains(Spectrum.DIRECTIONS)) {
            tables.put(Spectrum.DIRECTIONS, () -> Spectrum.directions(ols));
        }
        tables.put(FactorTables.ORTHOGONALIZATION, () -> FactorTables.orthogonalization(ols));
        if (ols.responses().size() > 1) {
            tables.put("residual_covariance", () -> FactorTables.residualCovariance(ols));
        }
        return tables;
    }

    private Table tests(Estimates robust) {
        Map<String, List<FTest>> tests = new TreeMap<>();
        smallerModels.forEach((name, smaller) -> tests.put(name, Anova.against(ols, name, smaller)));
        inference.restrictions().forEach((name, text) -> {
            List<Restriction> restrictions = Restriction.parse(text, ols.layout());
            tests.put(
                    name,
                    IntStream.range(0, ols.responses().size())
                            .mapToObj(k -> Wald.test(robust, k, restrictions))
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

    @Override
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (!ols.aliasedNames().isEmpty()) {
            warnings.add("Aliased, because earlier columns explain them: " + Names.list(ols.aliasedNames())
                    + (rule == RankDeficient.MINIMUM_NORM
                            ? ". The estimates are the shortest of many solutions; interpret only those with a standard error."
                            : ". Take them out of the formula, or put them first to keep them."));
        }
        double condition = ols.accuracy().condition();
        if (condition > ILL_CONDITIONED) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "The design is ill-conditioned (about %.0e), so small changes in the data move the estimates a lot. Use poly(), or take out columns with a large vif.",
                    condition));
        }
        if (ols.dfResidual() == 0) {
            warnings.add(
                    "There are no residual degrees of freedom, so there are no standard errors. Use more rows or fewer terms.");
            return warnings;
        }
        for (int k = 0; k < ols.responses().size(); k++) {
            if (ols.squares().fitsPerfectly(k)) {
                warnings.add(
                        "Essentially perfect fit of " + ols.responses().get(k)
                                + ": standard errors and tests are rounding noise. Check that it is not constant, or computed from the predictors.");
            }
        }
        return warnings;
    }
}
