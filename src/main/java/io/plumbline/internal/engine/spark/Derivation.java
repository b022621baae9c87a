package io.plumbline.internal.engine.spark;

import io.plumbline.internal.common.Names;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.analysis.UnresolvedAttribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * How a query gets one column from the columns of its source.
 *
 * @param expression unresolved, in terms of those columns
 * @param reads their names
 * @param obstacle why one row of the source is not enough, to follow "it"; null if the text shows no reason
 */
public record Derivation(
        Expression expression, List<String> reads, @Nullable String obstacle) {
    static Derivation copyOf(String column) {
        return new Derivation(UnresolvedAttribute.quoted(column), List.of(column), null);
    }

    static Derivation opaque(String obstacle) {
        return new Derivation(Literal.create(null, DataTypes.NullType), List.of(), obstacle);
    }

    Derivation hinderedBy(@Nullable String other) {
        return obstacle == null ? new Derivation(expression, reads, other) : this;
    }

    /** Whether this is some column of the source, unchanged. */
    public boolean isCopy() {
        return obstacle == null && expression instanceof UnresolvedAttribute && reads.size() == 1;
    }

    boolean isCopyOf(String column) {
        return isCopy() && Names.fold(reads.get(0)).equals(Names.fold(column));
    }

    /** Whether the other computes the same, in the same words. */
    public boolean isSameAs(Derivation other) {
        return expression.equals(other.expression);
    }

    /**
     * Why this cannot be computed from one row of the data, to follow "it". Only Spark's analyzer knows which functions
     * aggregate or generate rows, so the data must have the columns that this reads, unless there is an obstacle.
     */
    public Optional<String> whyNotRowByRow(Dataset<Row> data) {
        if (obstacle != null) {
            return Optional.of(obstacle);
        }
        LogicalPlan plan = data.sparkSession()
                .createDataFrame(List.<Row>of(), data.schema())
                .select(column(false).as("value"))
                .queryExecution()
                .analyzed();
        if (!plan.deterministic()) {
            return Optional.of("depends on chance");
        }
        while (plan instanceof Project project) {
            plan = project.child();
        }
        return plan instanceof LocalRelation ? Optional.empty() : Optional.of(Lineage.describe(plan));
    }

    /** With {@code lenient}, it is null on a row where it fails, as in a division by zero. */
    public Column column(boolean lenient) {
        return Columns.of(lenient && !isCopy() ? new OrNull(expression) : expression);
    }

    /** Whether a literal has this text in it. */
    public boolean quotes(String text) {
        return Sql.nodes(expression)
                .anyMatch(node -> node instanceof Literal literal
                        && String.valueOf(literal.value()).contains(text));
    }
}
