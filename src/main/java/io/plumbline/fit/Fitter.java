package io.plumbline.fit;

import io.plumbline.design.Draft;
import io.plumbline.error.InvalidInputException;
import io.plumbline.error.Names;
import io.plumbline.inference.CoefficientTable;
import io.plumbline.inference.Estimates;
import io.plumbline.inference.Ols;
import io.plumbline.inference.SummaryTable;
import io.plumbline.job.Job;
import io.plumbline.model.FittedModel;
import io.plumbline.rows.RowCounts;
import io.plumbline.table.Table;
import io.plumbline.table.TableBuilder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Fits one job to a dataset: learn the design, reduce, solve, and read the rows again only where that is needed. */
public final class Fitter {
    private Fitter() {}

    public static FittedModel fit(Dataset<Row> data, Job job) {
        Passes passes = new Passes(data, job);
        Draft draft = Draft.of(job.formula(), passes.fields(), job.factors(), Set.of(), Map.of());
        Reducer.Result reduced = new Reducer(job, draft, passes).run(Learning.complete(draft, passes));
        Ols ols = reduced.ols();
        if (job.rankDeficient() == Job.RankDeficient.FAIL && !ols.aliasedNames().isEmpty()) {
            throw new InvalidInputException(
                    "The design is rank deficient: earlier columns explain %s. Take those out, or set rank-deficient = drop.",
                    Names.list(ols.aliasedNames()));
        }
        Estimates estimates = ols.estimates();
        Map<String, Table> tables = new LinkedHashMap<>();
        tables.put("coefficients", CoefficientTable.of(ols, estimates, job.level()));
        RowCounts counts = reduced.counts();
        tables.put(
                "summary",
                SummaryTable.of(
                        ols,
                        new TableBuilder(1)
                                .integer("rows_read", i -> counts.read())
                                .integer("rows_dropped", i -> counts.dropped())
                                .integer("rows_reused", i -> 0)
                                .text("solver", i -> ols.sketch().reduction().label())
                                .integer("passes", i -> passes.count())
                                .build()));
        List<String> warnings = Warnings.of(ols, reduced.accuracy(), counts);
        tables.put(
                FittedModel.WARNINGS,
                new TableBuilder(warnings.size()).text("message", warnings::get).build());
        return new FittedModel(job.resolved(), ols.layout().recipe(), estimates, tables, Map.of());
    }
}
