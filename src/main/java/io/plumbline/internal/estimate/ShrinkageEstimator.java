package io.plumbline.internal.estimate;

import io.plumbline.internal.common.Names;
import io.plumbline.internal.design.Folds;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.infer.CoefficientTable;
import io.plumbline.internal.infer.Estimates;
import io.plumbline.internal.infer.Ols;
import io.plumbline.internal.infer.SummaryTable;
import io.plumbline.internal.keys.Key;
import io.plumbline.internal.keys.Variant;
import io.plumbline.table.Table;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Ridge, lasso, elastic net and principal components regression. They are biased on purpose. */
record ShrinkageEstimator(Tuning tuning) implements Estimator {
    static final Variant<Estimator> RIDGE = variant(Method.RIDGE, "lambda");
    static final Variant<Estimator> LASSO = variant(Method.LASSO, "lambda", "bound");
    static final Variant<Estimator> ELASTIC_NET = variant(Method.ELASTIC_NET, "lambda", "alpha");
    static final Variant<Estimator> PCR = variant(Method.PCR, "components");

    private static Variant<Estimator> variant(Method method, String... own) {
        return new Variant<>(
                List.of(Names.spell(method)),
                Stream.concat(Key.all(own).stream(), Stream.of(Key.of("standardize"), Tuning.CRITERION, Tuning.FOLDS))
                        .toList(),
                (name, job) -> new ShrinkageEstimator(Tuning.of(method, job)));
    }

    @Override
    public String name() {
        return Names.spell(tuning.method());
    }

    @Override
    public Folds folds() {
        return tuning.folds();
    }

    @Override
    public boolean givesStandardErrors() {
        return false;
    }

    /** Coordinate descent works on cross-products anyway, and a penalty makes the exact rank unimportant. */
    @Override
    public Fit fit(Problem problem) throws IOException {
        Problem.Solved solved =
                problem.solve(tuning.method().isSparse() ? Problem.Precision.CROSS_PRODUCTS : Problem.Precision.DIGITS);
        return new Shrunk(
                solved.full(),
                new Shrinkage(solved.full(), solved.folds(), tuning),
                problem.inference().level());
    }

    private record Shrunk(Ols full, Shrinkage shrinkage, double level) implements Fit {
        @Override
        public Layout layout() {
            return full.layout();
        }

        @Override
        public Estimates estimates() {
            return shrinkage.estimates();
        }

        @Override
        public double residualNorm(int response) {
            return Math.sqrt(shrinkage.rss());
        }

        @Override
        public List<String> warnings() {
            return shrinkage.warnings();
        }

        @Override
        public Map<String, Supplier<Table>> tables(Estimates estimates, Table run) {
            Map<String, Supplier<Table>> tables = new LinkedHashMap<>();
            tables.put(CoefficientTable.NAME, () -> CoefficientTable.of(full, estimates, level));
            tables.put(
                    SummaryTable.NAME,
                    () -> SummaryTable.ofShrunk(full, shrinkage.rss(), shrinkage.coefficients(), run));
            tables.put(Tuning.PATH, shrinkage::steps);
            tables.put(CoefficientTable.ALONG_PATH, shrinkage::coefficientsAlongPath);
            return tables;
        }
    }
}
