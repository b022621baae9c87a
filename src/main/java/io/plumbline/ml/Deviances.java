package io.plumbline.ml;

import io.plumbline.Regression;
import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Failures;
import io.plumbline.internal.design.formula.Expr;
import io.plumbline.internal.engine.spark.SessionScope;
import io.plumbline.internal.family.Distribution;
import io.plumbline.internal.family.Family;
import io.plumbline.internal.family.NegativeBinomial;
import io.plumbline.internal.keys.Key;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** What a family makes of some scored rows: residuals, deviances and the likelihood. Each sum reads the rows once. */
final class Deviances implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final List<String> RESIDUALS = List.of("deviance", "pearson", "working", "response");

    /**
     * Sums over the rows.
     *
     * @param weight of the prior weights, by which {@code label} is weighted
     */
    record Totals(double observations, double weight, double label, double deviance, double pearson)
            implements Serializable {}

    /** One row of {@link #outcomes}. */
    private record Outcome(
            Distribution distribution, double y, double eta, double weight, double trials, double offset) {
        static Outcome of(Distribution distribution, Row row) {
            double y = row.getDouble(0);
            String objection = distribution.family().objection(y);
            if (objection != null) {
                throw new InvalidInputException(
                        "A label is %s, but the family %s %s.",
                        y, distribution.family().name(), objection);
            }
            Errors.checkWeight(row.getDouble(2));
            return new Outcome(distribution, y, row.getDouble(1), row.getDouble(2), row.getDouble(3), row.getDouble(4));
        }

        double mean() {
            return distribution.link().mean(eta);
        }

        double prior() {
            return weight * trials;
        }

        double deviance(double mean) {
            return distribution.family().isValidMean(mean)
                    ? prior() * distribution.family().deviance(y, mean)
                    : Double.NaN;
        }

        double pearson() {
            return (y - mean()) * Math.sqrt(prior() / distribution.family().variance(mean()));
        }

        double residual(String type) {
            double mean = mean();
            return switch (type) {
                case "deviance" -> Math.copySign(Math.sqrt(Math.max(0, deviance(mean))), y - mean);
                case "pearson" -> pearson();
                case "working" -> (y - mean) / distribution.link().slope(eta, mean);
                default -> y - mean;
            };
        }
    }

    private final ScoredRows rows;
    private final Distribution distribution;
    private final boolean frequency;
    private @Nullable Totals totals;
    private @Nullable Double nullDeviance;
    private @Nullable Double logLikelihood;

    Deviances(ScoredRows rows) {
        this.rows = rows;
        distribution = rows.stage().distribution();
        frequency = rows.stage().job().validated().sampling().isFrequency();
    }

    Distribution distribution() {
        return distribution;
    }

    Dataset<Row> residuals(String type) {
        if (!RESIDUALS.contains(type)) {
            throw new UnsupportedOperationException("There are no residuals of the type '" + type + "'. Use one of: "
                    + String.join(", ", RESIDUALS) + ".");
        }
        Distribution own = distribution;
        UDF1<Row, @Nullable Double> residual =
                row -> row.anyNull() ? null : Outcome.of(own, row).residual(type);
        return outcomes(false)
                .select(functions
                        .udf(residual, DataTypes.DoubleType)
                        .apply(functions.struct("*"))
                        .as(type + "Residuals"));
    }

    synchronized Totals totals() {
        if (totals == null) {
            boolean copies = frequency;
            double[] sums = sums(false, 5, row -> new double[] {
                copies ? row.weight : 1,
                row.prior(),
                row.prior() * row.y,
                row.deviance(row.mean()),
                Math.pow(row.pearson(), 2)
            });
            if (sums[0] == 0) {
                throw Errors.noRows();
            }
            totals = new Totals(sums[0], sums[1], sums[2], sums[3], sums[4]);
        }
        return totals;
    }

    synchronized double ofNullModel() {
        if (nullDeviance == null) {
            if (!rows.stage().hasConstant()) {
                nullDeviance = sums(true, 1, row ->
                        new double[] {row.deviance(row.distribution.link().mean(row.offset))})[0];
            } else if (rows.stage().offsets().isEmpty()) {
                double mean = totals().label / totals().weight;
                nullDeviance = sums(false, 1, row -> new double[] {row.y == mean ? 0 : row.deviance(mean)})[0];
            } else {
                nullDeviance = ofInterceptAndOffset();
            }
        }
        return nullDeviance;
    }

    private double ofInterceptAndOffset() {
        Map<String, Object> keys = new HashMap<>(rows.stage().job().validated().resolved());
        if (distribution.family() instanceof NegativeBinomial counts) {
            keys.putAll(
                    Double.isFinite(counts.theta()) ? Map.of("theta", counts.theta()) : Map.of("family", "poisson"));
        }
        Regression regression = Regression.of("label ~ 1 + offset(shift)").option("weights", "prior");
        for (Key key : Distribution.KEYS) {
            regression = regression.option(key.name(), keys.get(key.name()));
        }
        return regression
                .fit(outcomes(true).na().drop().selectExpr("label", "shift", "weight * trials as prior"))
                .statistics()
                .deviance();
    }

    /** As in MLlib, a Tweedie power of 1 has the Poisson's likelihood. */
    Family likelihoodFamily() {
        if (rows.stage().formula().instruments() != null) {
            throw new UnsupportedOperationException("A model with instruments has no likelihood, and so no AIC.");
        }
        Map<String, Object> keys = rows.stage().job().validated().resolved();
        Family family = keys.get("variance-power") instanceof Number power && power.doubleValue() == 1
                ? Distribution.of(Map.of("family", "poisson")).family()
                : distribution.family();
        if (family.density(1, 1, 1).isEmpty()) {
            throw new UnsupportedOperationException(
                    "The family " + family.name() + " has no AIC. Compare models by their deviance.");
        }
        return family;
    }

    synchronized double logLikelihood() {
        if (logLikelihood == null) {
            Family family = likelihoodFamily();
            Totals all = totals();
            boolean copies = frequency;
            logLikelihood = sums(false, 1, row -> {
                Family.Density density = family.density(all.deviance, all.observations, all.weight)
                        .orElseThrow();
                return new double[] {
                    copies
                            ? row.weight * density.at(row.y, row.mean(), 1, row.trials)
                            : density.at(row.y, row.mean(), row.weight, row.trials)
                };
            })[0];
        }
        return logLikelihood;
    }

    /** Over the rows with no missing value and a positive weight. */
    private double[] sums(boolean withOffset, int count, Function<Outcome, double[]> terms) {
        Distribution own = distribution;
        return Failures.explaining("The data", () -> {
            Dataset<Row> outcomes = outcomes(withOffset);
            try (SessionScope unused = new SessionScope(outcomes.sparkSession())) {
                return outcomes.na()
                        .drop()
                        .where("weight != 0")
                        .javaRDD()
                        .map(row -> terms.call(Outcome.of(own, row)))
                        .treeAggregate(new double[count], Deviances::add, Deviances::add);
            }
        });
    }

    private static double[] add(double[] sums, double[] terms) {
        for (int k = 0; k < sums.length; k++) {
            sums[k] += terms[k];
        }
        return sums;
    }

    /** The columns label, prediction (on the link's scale), weight, trials and shift, which is the offset or else 0. */
    private Dataset<Row> outcomes(boolean withOffset) {
        FittedStage stage = rows.stage();
        List<Expr> parts = new ArrayList<>();
        if (stage.formula().responses().size() == 2) {
            stage.formula().responses().forEach(count -> parts.add(count.value()));
        }
        int counts = parts.size();
        if (withOffset) {
            parts.addAll(stage.job().offsetColumn().isEmpty() ? stage.offsets() : withColumn(stage));
        }
        return rows.labelled(true, parts)
                .select(
                        functions.col("label"),
                        functions.col("prediction"),
                        functions.col("weight"),
                        (counts == 0 ? functions.lit(1.0) : sum(0, counts)).as("trials"),
                        sum(counts, parts.size()).as("shift"));
    }

    /** The offsets, with the column that {@code offsetCol} now names. */
    private static List<Expr> withColumn(FittedStage stage) {
        List<Expr> offsets = new ArrayList<>(stage.offsets());
        offsets.set(0, new Expr.Name(stage.job().offsetColumn()));
        return offsets;
    }

    private static Column sum(int from, int to) {
        return IntStream.range(from, to)
                .mapToObj(k -> functions.col("value" + k))
                .reduce(functions.lit(0.0), Column::plus);
    }
}
