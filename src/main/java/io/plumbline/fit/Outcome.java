package io.plumbline.fit;

import io.plumbline.design.Draft;
import io.plumbline.design.Layout;
import io.plumbline.inference.CoefficientTable;
import io.plumbline.inference.Estimates;
import io.plumbline.inference.Ols;
import io.plumbline.inference.SummaryTable;
import io.plumbline.job.Job;
import io.plumbline.job.Method;
import io.plumbline.select.Selection;
import io.plumbline.select.Shrinkage;
import io.plumbline.sketch.Sketch;
import io.plumbline.table.Table;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What a method makes of the sketches. Needs no Spark, so it also runs on executors, for groups. */
sealed interface Outcome {
    /** The design of the chosen model. */
    Layout layout();

    Estimates estimates();

    double residualNorm(int response);

    List<String> warnings();

    /**
     * The result tables.
     *
     * @param estimates these estimates, perhaps with a robust covariance
     * @param run the columns that end the summary
     */
    Map<String, Table> tables(Estimates estimates, Table run);

    /** Applies the job's method, given the least squares fit of all terms. */
    static Outcome of(
            Job job, Map<String, Draft.Rival> rivals, Ols full, List<Sketch> folds, UnaryOperator<Ols> refinement) {
        Method method = job.tuning().method();
        if (method.shrinks()) {
            return new Shrunk(full, new Shrinkage(full, folds, job.tuning()));
        }
        Selection selection = method.selects() ? new Selection(full, folds, job.tuning()) : null;
        Ols ols = refinement.apply(selection == null ? full : selection.chosen());
        return new Unbiased(job, rivals, ols, OlsTables.estimates(ols, job.rankDeficient()), selection);
    }

    record Unbiased(
            Job job,
            Map<String, Draft.Rival> rivals,
            Ols ols,
            @Override Estimates estimates,
            @Nullable Selection selection)
            implements Outcome {
        @Override
        public Layout layout() {
            return ols.layout();
        }

        @Override
        public double residualNorm(int response) {
            return ols.solutions().get(response).residualNorm();
        }

        @Override
        public List<String> warnings() {
            List<String> warnings = new ArrayList<>(Warnings.of(ols, job.rankDeficient()));
            if (selection != null) {
                warnings.add(
                        "Standard errors and p-values ignore that the terms were selected on the same rows, and are too small. Judge the model on a holdout.");
            }
            return warnings;
        }

        @Override
        public Map<String, Table> tables(Estimates robust, Table run) {
            Map<String, Table> tables = OlsTables.of(ols, robust, job.inference(), rivals, run);
            if (selection != null) {
                tables.putAll(selection.tables());
            }
            return tables;
        }
    }

    record Shrunk(Ols full, Shrinkage shrinkage) implements Outcome {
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
        public Map<String, Table> tables(Estimates estimates, Table run) {
            Map<String, Table> tables = new LinkedHashMap<>();
            tables.put("coefficients", CoefficientTable.of(full, estimates, Double.NaN));
            tables.put("summary", SummaryTable.ofShrunk(full, shrinkage.rss(), shrinkage.coefficients(), run));
            tables.putAll(shrinkage.tables());
            return tables;
        }
    }
}
