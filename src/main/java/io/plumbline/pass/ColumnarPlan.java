package io.plumbline.pass;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.execution.ColumnarToRowExec;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.InputAdapter;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.WholeStageCodegenExec;
import org.jspecify.annotations.Nullable;

/**
 * A plan that does no more than filter a columnar source and compute columns from it. Its plain columns can be copied
 * from the batches; only the filter and the computed columns need to go row by row.
 */
record ColumnarPlan(SparkPlan source, Steps steps) {
    /**
     * What is done to each batch.
     *
     * @param inputs the batch's columns
     * @param outputs each of the plan's columns, in terms of those
     */
    record Steps(List<Attribute> inputs, @Nullable Expression filter, List<Expression> outputs)
            implements Serializable {}

    static Optional<ColumnarPlan> of(SparkPlan plan) {
        SparkPlan node = unwrap(plan);
        List<Expression> outputs = new ArrayList<>();
        if (node instanceof ProjectExec project) {
            Internals.list(project.projectList())
                    .forEach(named -> outputs.add(named instanceof Alias alias ? alias.child() : (Expression) named));
            node = unwrap(project.child());
        } else {
            outputs.addAll(Internals.list(node.output()));
        }
        Expression filter = null;
        if (node instanceof FilterExec filtering) {
            filter = filtering.condition();
            node = unwrap(filtering.child());
        }
        boolean plain = Stream.concat(outputs.stream(), Stream.ofNullable(filter))
                .allMatch(expression -> expression.deterministic() && !hasSubquery(expression));
        SparkPlan source = plain && node instanceof FileSourceScanExec files ? Internals.tuned(files) : node;
        return plain && source.supportsColumnar()
                ? Optional.of(new ColumnarPlan(source, new Steps(Internals.list(source.output()), filter, outputs)))
                : Optional.empty();
    }

    private static SparkPlan unwrap(SparkPlan plan) {
        boolean wrapper = plan instanceof WholeStageCodegenExec
                || plan instanceof ColumnarToRowExec
                || plan instanceof InputAdapter;
        return wrapper ? unwrap(plan.children().head()) : plan;
    }

    private static boolean hasSubquery(Expression expression) {
        return expression instanceof PlanExpression<?>
                || Internals.list(expression.children()).stream().anyMatch(ColumnarPlan::hasSubquery);
    }
}
