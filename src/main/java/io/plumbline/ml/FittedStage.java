package io.plumbline.ml;

import static io.plumbline.internal.common.ColumnNames.DF_RESIDUAL;
import static io.plumbline.internal.common.ColumnNames.FAMILY;
import static io.plumbline.internal.common.ColumnNames.LINK;
import static io.plumbline.internal.common.ColumnNames.NOBS;
import static io.plumbline.internal.common.ColumnNames.THETA;

import io.plumbline.LinearModel;
import io.plumbline.Predictions;
import io.plumbline.Predictor;
import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.design.formula.Expr;
import io.plumbline.internal.design.formula.Formula;
import io.plumbline.internal.design.formula.Parser;
import io.plumbline.internal.engine.spark.Columns;
import io.plumbline.internal.family.Distribution;
import io.plumbline.internal.family.NegativeBinomial;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.slf4j.LoggerFactory;

/** A model, which scores as a stage's parameters now say. */
record FittedStage(RegressionParams params, LinearModel model) implements Serializable {
    StageJob job() {
        return new StageJob(params);
    }

    /** A copy that later changes to the parameters do not reach, and that does add a prediction. */
    FittedStage frozen() {
        RegressionParams copy = (RegressionParams) params.copy(ParamMap.empty());
        if (copy.getPredictionCol().isEmpty()) {
            copy.set(copy.predictionCol(), Identifiable.randomUID("prediction"));
        }
        return new FittedStage(copy, model);
    }

    Dataset<Row> transform(Dataset<Row> data) {
        Dataset<Row> rows = data;
        if (params instanceof GeneralizedLinearRegressionParams generalized) {
            Stages.withPredictions(generalized, data.schema());
            rows = adding(data, predictor().withLinkScale(), generalized.getLinkPredictionCol());
        } else {
            Stages.withPrediction(params, data.schema());
        }
        return adding(rows, predictor(), params.getPredictionCol());
    }

    private Dataset<Row> adding(Dataset<Row> data, Predictor predictor, String column) {
        if (column.isEmpty()) {
            return data;
        }
        Predictions predictions = predictor.withColumn(column).apply(data);
        predictions.warnings().forEach(LoggerFactory.getLogger(params.getClass())::warn);
        return Columns.withLastMetadata(predictions.rows(), Stages.numeric(column));
    }

    /** What {@link #transform} logs. Without a query there is nothing, and no need to plan the scoring again. */
    List<String> warnings(Dataset<Row> data) {
        return job().hasQuery()
                ? predictor()
                        .withColumn(Identifiable.randomUID("prediction"))
                        .apply(data)
                        .warnings()
                : List.of();
    }

    /** Adds the prediction on the link's scale, and then the label. */
    Predictor labelling() {
        Predictor predictor = predictor()
                .withColumn(params.getPredictionCol())
                .withLinkScale()
                .withObserved();
        return params.getFormula().isEmpty()
                ? renamed(predictor, formula().response(), params.getLabelCol())
                : predictor;
    }

    private Predictor predictor() {
        Predictor predictor = params.getReplayQuery() ? model.predictor().withQueryReplayed() : model.predictor();
        if (job().unseenLevelsAreMissing()) {
            predictor = predictor.withUnseenLevelsMissing();
        }
        String offset = job().offsetColumn();
        List<Expr> offsets = offsets();
        if (offset.isEmpty() ? params.getFormula().isEmpty() && !offsets.isEmpty() : offsets.isEmpty()) {
            throw new InvalidInputException(
                    "The model was fitted %s an offset, but offsetCol is now '%s'. Set it back, or refit.",
                    offset.isEmpty() ? "with" : "without", offset);
        }
        Predictor shifted = offset.isEmpty() ? predictor : renamed(predictor, offsets.get(0), offset);
        return params.getFormula().isEmpty()
                ? renamed(shifted, formula().predictors(), params.getFeaturesCol())
                : shifted;
    }

    /** Reads the last column of an expression from another. */
    private static Predictor renamed(Predictor predictor, Expr expression, String given) {
        return expression
                .walk()
                .flatMap(part -> part instanceof Expr.Name name ? Stream.of(name.name()) : Stream.empty())
                .reduce((first, second) -> second)
                .filter(trained -> !trained.equals(given))
                .map(trained -> predictor.withInput(trained, given))
                .orElse(predictor);
    }

    Formula formula() {
        return Parser.formula(model.formula());
    }

    boolean absorbs() {
        return formula().absorbed() != null;
    }

    /** An intercept, or absorbed effects, which contain one. */
    boolean hasConstant() {
        return absorbs() || new Coefficients(model).hasIntercept();
    }

    /** What the fit spent of its degrees of freedom. Under a penalty every coefficient counts. */
    long rank() {
        double rank = model.summary().number(0, NOBS) - model.summary().number(0, DF_RESIDUAL);
        return Double.isNaN(rank) ? model.coefficients().size() : (long) rank;
    }

    /** The arguments of the formula's offsets, with that of {@code offsetCol} first. */
    List<Expr> offsets() {
        return formula()
                .predictors()
                .walk()
                .filter(part ->
                        part instanceof Expr.Call call && call.function().equals("offset"))
                .flatMap(call -> call.children().stream())
                .distinct()
                .toList();
    }

    /** With an estimated θ in place. */
    Distribution distribution() {
        Distribution asked = job().distribution();
        Table summary = model.summary();
        if (!asked.family().name().equals(summary.text(0, FAMILY))
                || !asked.link().label().equals(summary.text(0, LINK))) {
            throw new InvalidInputException(
                    "The model was fitted with the family %s and the link %s, and its parameters have changed since. Set them back, or refit.",
                    summary.text(0, FAMILY), summary.text(0, LINK));
        }
        return asked.family() instanceof NegativeBinomial counts && counts.estimated()
                ? asked.with(new NegativeBinomial(
                        summary.get(0, THETA) == null ? Double.POSITIVE_INFINITY : summary.number(0, THETA), true))
                : asked;
    }
}
