package io.plumbline.internal.estimate;

import io.plumbline.internal.common.Names;
import io.plumbline.internal.design.Folds;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.infer.CoefficientTable;
import io.plumbline.internal.infer.Estimates;
import io.plumbline.internal.keys.Key;
import io.plumbline.internal.keys.Variant;
import io.plumbline.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Least squares on the terms that a search selects. */
record SubsetEstimator(Tuning tuning, RankDeficient rule) implements Estimator {
    static final Variant<Estimator> VARIANT = new Variant<>(
            Method.names(Method::selects),
            List.of(Tuning.CRITERION, Tuning.FOLDS, Key.of("f-enter"), Key.of("f-leave"), RankDeficient.KEY),
            (name, job) -> new SubsetEstimator(Tuning.of(Method.named(name), job), RankDeficient.of(job)));

    @Override
    public String name() {
        return Names.spell(tuning.method());
    }

    @Override
    public Folds folds() {
        return tuning.folds();
    }

    @Override
    public void check(Recipe recipe) {
        Selection.check(recipe, tuning.method());
    }

    @Override
    public Fit fit(Problem problem) throws IOException {
        Problem.Solved solved = problem.solve(Problem.Precision.RANK_OF_SUBSETS);
        Selection selection = new Selection(solved.full(), solved.folds(), tuning);
        // Selection promises a single pass, and so gets no more just for being small.
        return new Selected(LeastSquaresFit.of(problem.refine(selection.chosen(), false), rule, problem), selection);
    }

    private record Selected(Fit chosen, Selection selection) implements Fit {
        @Override
        public Layout layout() {
            return chosen.layout();
        }

        @Override
        public Estimates estimates() {
            return chosen.estimates();
        }

        @Override
        public double residualNorm(int response) {
            return chosen.residualNorm(response);
        }

        @Override
        public List<String> warnings() {
            List<String> warnings = new ArrayList<>(chosen.warnings());
            warnings.add(
                    "Standard errors and p-values ignore that the terms were selected on the same rows, and are too small. Judge the model on a holdout.");
            return warnings;
        }

        @Override
        public Map<String, Supplier<Table>> tables(Estimates estimates, Table run) {
            Map<String, Supplier<Table>> tables = chosen.tables(estimates, run);
            tables.put(Tuning.SELECTION, selection::steps);
            tables.put(CoefficientTable.ALONG_PATH, selection::coefficientsAlongPath);
            return tables;
        }
    }
}
