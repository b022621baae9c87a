package io.plumbline.ml;

import io.plumbline.internal.common.Failures;
import io.plumbline.internal.data.Query;
import io.plumbline.internal.design.RowExpression;
import io.plumbline.internal.design.formula.Expr;
import io.plumbline.internal.engine.spark.Columns;
import io.plumbline.internal.engine.spark.Schemas;
import io.plumbline.internal.job.Job;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/** The rows behind a summary, with their predictions. They are read when a statistic first needs them. */
final class ScoredRows implements Serializable {
    private static final long serialVersionUID = 1L;

    private static final String SERIALIZED = "A summary that was serialized does not have its rows";

    private final FittedStage stage;
    private final transient @Nullable Supplier<Dataset<Row>> data;
    private final String whyNone;
    private @Nullable Errors errors;

    private ScoredRows(FittedStage frozen, @Nullable Supplier<Dataset<Row>> data, String whyNone) {
        this.stage = frozen;
        this.data = data;
        this.whyNone = whyNone;
    }

    static ScoredRows of(FittedStage stage, Dataset<Row> data) {
        return new ScoredRows(stage.frozen(), () -> data, SERIALIZED);
    }

    /** Those of the data that the job was fitted on. */
    static ScoredRows ofTraining(FittedStage stage, Dataset<Row> data) {
        Job job = stage.job().validated();
        FittedStage frozen = stage.frozen();
        if (job.sampling().holdoutFraction() > 0) {
            return new ScoredRows(frozen, null, "A random holdout does not tell which rows were fitted");
        }
        frozen.params().set(frozen.params().replayQuery(), false);
        String query = job.data().query();
        String heldOut = job.sampling().holdoutPredicate();
        return new ScoredRows(
                frozen,
                () -> {
                    Dataset<Row> rows =
                            inSubset(Query.over(data, query), job.sampling().subset());
                    return heldOut == null ? rows : rows.where(functions.not(functions.expr(heldOut)));
                },
                SERIALIZED);
    }

    private static Dataset<Row> inSubset(Dataset<Row> rows, @Nullable String subset) {
        if (subset == null) {
            return rows;
        }
        Expr condition = RowExpression.subset(subset, Schemas.fields(rows, name -> false))
                .expression();
        Dataset<Row> marked = Expressions.append(rows, List.of(condition));
        String mark = marked.columns()[rows.columns().length];
        return marked.where(Columns.exactly(marked, mark).gt(0)).drop(mark);
    }

    static ScoredRows ofLoaded(FittedStage stage) {
        return new ScoredRows(stage.frozen(), null, "A loaded model does not have its training rows");
    }

    FittedStage stage() {
        return stage;
    }

    String predictionCol() {
        return stage.params().getPredictionCol();
    }

    String featuresCol() {
        return stage.params().getFeaturesCol();
    }

    /** Under a formula, its left side. */
    String labelCol() {
        return stage.params().getFormula().isEmpty()
                ? stage.params().getLabelCol()
                : stage.formula().response().text();
    }

    Dataset<Row> predictions() {
        return stage.transform(data());
    }

    Dataset<Row> residuals() {
        return labelled(false, List.of())
                .select(functions.expr("label - prediction").as("residuals"));
    }

    synchronized Errors errors() {
        if (errors == null) {
            errors = Failures.explaining("The data", () -> Errors.of(labelled(true, List.of())));
        }
        return errors;
    }

    /** The columns label, prediction (on the link's scale) and weight, and then the values of some expressions. */
    Dataset<Row> labelled(boolean weighted, List<Expr> expressions) {
        Dataset<Row> rows = data();
        String weights = weighted ? stage.job().validated().sampling().weights() : null;
        List<Expr> all = new ArrayList<>(expressions);
        if (weights != null) {
            all.add(RowExpression.weights(weights, Schemas.fields(rows, name -> false))
                    .expression());
        }
        Dataset<Row> scored =
                stage.labelling().apply(Expressions.append(rows, all)).rows();
        String[] names = scored.columns();
        Column weight = weights == null
                ? functions.lit(1.0)
                : Columns.exactly(scored, names[rows.columns().length + expressions.size()]);
        List<Column> columns = new ArrayList<>(List.of(
                Columns.exactly(scored, names[names.length - 1]).as("label"),
                Columns.exactly(scored, names[names.length - 2]).as("prediction"),
                weight.as("weight")));
        for (int k = 0; k < expressions.size(); k++) {
            columns.add(
                    Columns.exactly(scored, names[rows.columns().length + k]).as("value" + k));
        }
        return scored.select(columns.toArray(Column[]::new));
    }

    private Dataset<Row> data() {
        if (data == null) {
            throw new UnsupportedOperationException(whyNone + ". Call evaluate(data) on the model for this statistic.");
        }
        return data.get();
    }
}
