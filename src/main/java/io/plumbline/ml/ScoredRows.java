package io.plumbline.ml;

import io.plumbline.internal.common.Failures;
import io.plumbline.internal.design.formula.Parser;
import io.plumbline.internal.engine.spark.Columns;
import io.plumbline.internal.engine.spark.Schemas;
import java.io.Serializable;
import java.util.function.Supplier;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** The rows behind a summary, with their predictions. They are read when a statistic first needs them. */
final class ScoredRows implements Serializable {
    private static final long serialVersionUID = 1L;

    private final LinearRegressionModel model;
    private final transient @Nullable Supplier<Dataset<Row>> data;
    private final @Nullable String weights;
    private final String whyNone;
    private @Nullable Errors errors;

    private ScoredRows(
            LinearRegressionModel model,
            @Nullable Supplier<Dataset<Row>> data,
            @Nullable String weights,
            String whyNone) {
        this.model = model;
        this.data = data;
        this.weights = weights;
        this.whyNone = whyNone;
    }

    /** The model's parameters must not change after this. */
    static ScoredRows of(LinearRegressionModel model, Supplier<Dataset<Row>> data, @Nullable String weights) {
        return new ScoredRows(model, data, weights, "A summary that was serialized does not have its rows");
    }

    static ScoredRows unavailable(LinearRegressionModel model, String why) {
        return new ScoredRows(model, null, null, why);
    }

    String predictionCol() {
        return model.getPredictionCol();
    }

    String featuresCol() {
        return model.getFeaturesCol();
    }

    /** Under a formula, its left side. */
    String labelCol() {
        return model.getFormula().isEmpty()
                ? model.getLabelCol()
                : Parser.formula(model.getFormula()).response().text();
    }

    Dataset<Row> predictions() {
        return model.transform(data());
    }

    Dataset<Row> residuals() {
        return labelled(null).select(functions.expr("label - prediction").as("residuals"));
    }

    synchronized Errors errors() {
        if (errors == null) {
            errors = Failures.explaining("The data", () -> Errors.of(labelled(weights)));
        }
        return errors;
    }

    /** The columns label, prediction and weight. */
    private Dataset<Row> labelled(@Nullable String weightColumn) {
        Dataset<Row> rows = data();
        Column weight = weightColumn == null
                ? functions.lit(1.0)
                : Columns.exactly(
                                rows,
                                Schemas.fields(rows, name -> false)
                                        .get(weightColumn)
                                        .name())
                        .cast(DataTypes.DoubleType);
        Dataset<Row> scored = model.labelling().apply(rows).rows();
        String[] names = scored.columns();
        return scored.select(
                Columns.exactly(scored, names[names.length - 1]).as("label"),
                Columns.exactly(scored, names[names.length - 2]).as("prediction"),
                weight.as("weight"));
    }

    private Dataset<Row> data() {
        if (data == null) {
            throw new UnsupportedOperationException(whyNone + ". Call evaluate(data) on the model for this statistic.");
        }
        return data.get();
    }
}
