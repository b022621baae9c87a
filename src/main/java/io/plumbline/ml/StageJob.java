package io.plumbline.ml;

import io.plumbline.LinearModel;
import io.plumbline.Regression;
import io.plumbline.internal.design.formula.Expr;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.keys.JobKeys;
import io.plumbline.table.Table;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The job that a stage's parameters describe. */
record StageJob(LinearRegressionParams stage) {
    LinearModel fit(Dataset<Row> data) {
        Map<String, Object> keys = keys();
        keys.putAll(penalty(data));
        Regression regression = Regression.parse(stage.getOptions());
        for (Map.Entry<String, Object> key : keys.entrySet()) {
            regression = regression.option(key.getKey(), key.getValue());
        }
        return regression.fit(data);
    }

    /** The keys that parameters set, over those of the options. A penalty's strength is not known yet. */
    private Map<String, Object> keys() {
        Map<String, Object> keys = new HashMap<>(Map.of("formula", formulaText()));
        if (!stage.getWeightCol().isEmpty()) {
            keys.put("weights", stage.getWeightCol());
        }
        if (stage.getRegParam() > 0) {
            keys.putAll(Map.of(
                    "method", "elastic-net", "lambda", stage.getRegParam(), "alpha", stage.getElasticNetParam()));
        }
        return keys;
    }

    Job validated() {
        JobKeys all = JobKeys.parse(stage.getOptions(), "Line");
        for (Map.Entry<String, Object> key : keys().entrySet()) {
            all = all.with(key.getKey(), key.getValue());
        }
        return Job.of(all);
    }

    /** The job's keys for MLlib's penalty. It divides the ridge part by the response's deviation, which takes a pass. */
    private Map<String, Object> penalty(Dataset<Row> data) {
        double share = stage.getElasticNetParam();
        if (stage.getRegParam() == 0) {
            return Map.of();
        }
        double lasso = stage.getRegParam() * share;
        double ridge = share < 1 ? stage.getRegParam() * (1 - share) / deviation(data) : 0;
        return Map.of(
                "lambda", lasso + ridge, "alpha", lasso / (lasso + ridge), "standardize", stage.getStandardization());
    }

    private double deviation(Dataset<Row> data) {
        Job job = validated();
        Table summary = Regression.of(job.formula().response().text() + " ~ 1")
                .option("refine", "never")
                .option("data.query", job.data().query())
                .option("weights", job.sampling().weights())
                .fit(data)
                .summary();
        double deviation = Math.sqrt(summary.number(0, "tss") / summary.number(0, "weight_sum"));
        return deviation > 0 ? deviation : 1;
    }

    private String formulaText() {
        if (!stage.getFormula().isEmpty()) {
            return stage.getFormula();
        }
        return new Expr.Name(stage.getLabelCol()).canonical()
                + (stage.getFitIntercept() ? " ~ " : " ~ 0 + ")
                + new Expr.Name(stage.getFeaturesCol()).canonical();
    }
}
