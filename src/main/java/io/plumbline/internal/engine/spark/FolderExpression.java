package io.plumbline.internal.engine.spark;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BinaryOperator;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.execution.LogicalRDD;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * An expression over the result of a query, evaluated for a whole file from the values that its {@link Folders} give.
 * Where it depends on the rows, or in any doubt, there is no answer.
 */
public final class FolderExpression {
    /** What all of a file's rows have: text, a number as a frame holds it (1 for true), or null. */
    public record Known(@Nullable Object value) {}

    private static final Optional<Known> TRUE = Optional.of(new Known(1.0));
    private static final Optional<Known> FALSE = Optional.of(new Known(0.0));

    private final Map<ExprId, Expression> aliases = new HashMap<>();
    private final Map<ExprId, String> inputs = new HashMap<>();
    private @Nullable Expression root;

    /** The query must work row by row. */
    public FolderExpression(Dataset<Row> input, UnaryOperator<Dataset<Row>> query, Column expression) {
        try {
            LogicalPlan plan = query.apply(StandIn.of(input))
                    .select(expression)
                    .queryExecution()
                    .optimizedPlan();
            note(plan);
            root = Internals.list(plan.output()).get(0);
        } catch (Exception e) {
            // It needs more than the columns, such as a file's metadata.
            root = null;
        }
    }

    private void note(LogicalPlan plan) {
        if (plan instanceof LogicalRDD) {
            Internals.list(plan.output()).forEach(column -> inputs.put(column.exprId(), column.name()));
        } else if (plan instanceof Project project) {
            for (Object column : Internals.list(project.projectList())) {
                if (column instanceof Alias alias) {
                    aliases.put(alias.exprId(), alias.child());
                }
            }
        }
        Internals.list(plan.children()).forEach(this::note);
    }

    public Optional<Known> in(Map<String, Folders.Constant> folders) {
        return root == null ? Optional.empty() : evaluate(bind(root, folders));
    }

    private Expression bind(Expression expression, Map<String, Folders.Constant> folders) {
        if (!(expression instanceof Attribute column)) {
            return expression.mapChildren(child -> bind(child, folders));
        }
        Folders.Constant constant =
                inputs.containsKey(column.exprId()) ? folders.get(inputs.get(column.exprId())) : null;
        if (constant != null && constant.type().equals(column.dataType())) {
            return new Literal(constant.value(), constant.type());
        }
        Expression alias = inputs.containsKey(column.exprId()) ? null : aliases.get(column.exprId());
        return alias == null || alias.equals(column) ? column : bind(alias, folders);
    }

    /** One side of AND or OR may settle it, whatever the rows make of the other. */
    private static Optional<Known> evaluate(Expression expression) {
        if (expression.references().isEmpty() && expression.deterministic()) {
            return constant(expression);
        } else if (expression instanceof Not not) {
            Optional<Known> inner = evaluate(not.child());
            return inner.equals(TRUE) ? FALSE : inner.equals(FALSE) ? TRUE : Optional.empty();
        } else if (expression instanceof And || expression instanceof Or) {
            Optional<Known> decisive = expression instanceof And ? FALSE : TRUE;
            Optional<Known> left = evaluate(((BinaryOperator) expression).left());
            Optional<Known> right = evaluate(((BinaryOperator) expression).right());
            return left.equals(decisive) || right.equals(decisive)
                    ? decisive
                    : left.equals(right) ? left : Optional.empty();
        }
        return Optional.empty();
    }

    private static Optional<Known> constant(Expression expression) {
        Object value;
        try {
            value = expression.eval(InternalRow.empty());
        } catch (Exception e) {
            // The query may filter this folder out before it gets here. If not, reading it will say what is wrong.
            return Optional.empty();
        }
        if (value instanceof Boolean flag) {
            return flag ? TRUE : FALSE;
        } else if (value instanceof Number number) {
            boolean isTime = expression.dataType().equals(DataTypes.TimestampType)
                    || expression.dataType().equals(DataTypes.TimestampNTZType);
            return Optional.of(new Known(isTime ? (double) number.longValue() / 1e6 : number.doubleValue()));
        } else if (value instanceof Decimal decimal) {
            return Optional.of(new Known(decimal.toDouble()));
        }
        return value == null
                ? Optional.of(new Known(null))
                : value instanceof UTF8String ? Optional.of(new Known(value.toString())) : Optional.empty();
    }
}
