package io.plumbline.internal.estimate;

import io.plumbline.internal.design.Draft;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.infer.Anova;
import io.plumbline.internal.infer.CoefficientTable;
import io.plumbline.internal.infer.Estimates;
import io.plumbline.internal.infer.FTest;
import io.plumbline.internal.infer.FactorTables;
import io.plumbline.internal.infer.Inference;
import io.plumbline.internal.infer.Ols;
import io.plumbline.internal.infer.Spectrum;
import io.plumbline.internal.infer.SummaryTable;
import io.plumbline.internal.infer.Tests;
import io.plumbline.table.Table;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/** A least squares fit, with the tables that come from its sketch alone. */
record LeastSquaresFit(
        Ols ols,
        @Override Estimates estimates,
        RankDeficient rule,
        Inference inference,
        Map<String, Draft.SmallerModel> smallerModels)
        implements Fit {
    static final String NO_DEGREES_OF_FREEDOM =
            "There are no residual degrees of freedom, so there are no standard errors. Use more rows or fewer terms.";

    static LeastSquaresFit of(Ols ols, RankDeficient rule, Problem problem) {
        return new LeastSquaresFit(ols, rule.estimates(ols), rule, problem.inference(), problem.smallerModels());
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
        tables.put(Anova.SEQUENTIAL, () -> Anova.sequential(ols));
        if (Anova.isDropOneCheap(ols) || inference.tables().contains(Anova.DROP_ONE)) {
            tables.put(Anova.DROP_ONE, () -> Anova.dropOne(ols));
        }
        if (!smallerModels.isEmpty() || !inference.restrictions().isEmpty()) {
            tables.put(Tests.NAME, () -> tests(robust, run));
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
            tables.put(FactorTables.RESIDUAL_COVARIANCE, () -> FactorTables.residualCovariance(ols));
        }
        return tables;
    }

    private Table tests(Estimates robust, Table run) {
        Map<String, List<FTest>> tests = new TreeMap<>();
        smallerModels.forEach((name, smaller) -> tests.put(name, Anova.against(ols, name, smaller)));
        return Tests.table(tests, inference, ols.layout(), robust, run);
    }

    @Override
    public List<String> warnings() {
        List<String> warnings = rule.warnings(ols);
        if (ols.dfResidual() == 0) {
            warnings.add(NO_DEGREES_OF_FREEDOM);
            return warnings;
        }
        for (int k = 0; k < ols.responses().size(); k++) {
            if (ols.fitsPerfectly(k)) {
                warnings.add(perfect(ols.responses().get(k)));
            }
        }
        return warnings;
    }

    static String perfect(String response) {
        return "Essentially perfect fit of " + response
                + ": standard errors and tests are rounding noise. Check that it is not constant, or computed from the predictors.";
    }
}
