package io.plumbline.job;

import io.plumbline.formula.Formula;
import io.plumbline.formula.Parser;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What is asked of a fit beyond its estimates.
 *
 * @param smallerFormulas by name, the tests that are formulas
 * @param restrictions by name, the tests that are equations
 * @param diagnostics whether to study the residuals
 * @param observations whether to write them, row by row
 * @param tables the costly tables that are wanted however wide the design is
 */
public record Inference(
        double level,
        Job.Covariance covariance,
        @Nullable String cluster,
        Map<String, Formula> smallerFormulas,
        Map<String, String> restrictions,
        boolean diagnostics,
        boolean observations,
        boolean report,
        List<String> tables)
        implements Serializable {
    private static final List<String> COSTLY = List.of("drop_one", "spectrum", "directions");

    static Inference of(Settings job) {
        double level = job.number("level", 0.95);
        job.require(level > 0 && level < 1, "level", "between 0 and 1, such as 0.95");
        Job.Covariance covariance =
                job.choice("covariance", job.has("cluster") ? Job.Covariance.CLUSTER : Job.Covariance.CLASSICAL);
        job.onlyIf(covariance == Job.Covariance.CLUSTER, "with covariance = cluster", "cluster");
        job.require(
                covariance != Job.Covariance.CLUSTER || job.has("cluster"),
                "cluster",
                "the column that names each row's cluster");

        Map<String, Formula> formulas = new LinkedHashMap<>();
        Map<String, String> restrictions = new LinkedHashMap<>();
        job.entries("tests", Settings::text).forEach((name, text) -> {
            if (text.replaceAll("`[^`]*`", "").contains("~")) {
                formulas.put(name, Parser.formula(text));
            } else {
                restrictions.put(name, text);
            }
        });
        List<String> tables = job.texts("tables");
        job.require(COSTLY.containsAll(tables), "tables", "a list of " + String.join(", ", COSTLY));
        boolean observations = job.flag("observations", false);
        boolean diagnostics = job.flag("diagnostics", observations);
        // With nowhere to write it, there is no report, and no pass for its sake.
        boolean report = job.flag("report", false) && job.has("out");
        job.require(diagnostics || !observations, "diagnostics", "true when observations is");
        return new Inference(
                level,
                covariance,
                job.optionalText("cluster"),
                formulas,
                restrictions,
                diagnostics || (report && !job.has("by")),
                observations,
                report,
                tables);
    }

    public boolean needsResiduals() {
        return diagnostics || covariance != Job.Covariance.CLASSICAL;
    }
}
