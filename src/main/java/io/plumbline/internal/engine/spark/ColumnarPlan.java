package io.plumbline.internal.engine.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.execution.ColumnarToRowExec;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.InputAdapter;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.UnionExec;
import org.apache.spark.sql.execution.WholeStageCodegenExec;
import org.apache.spark.sql.types.AtomicType;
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

    /** Whether its tasks choose between Parquet's pages and Spark's reader, and say which they took. */
    boolean mayReadPages() {
        return source instanceof FileSourceScanExec files && files.relation().fileFormat() instanceof PagedParquet;
    }

    /** A plan, or each part of a union in order; empty unless all of them are of this kind. */
    static List<ColumnarPlan> partsOf(SparkPlan plan, Readers readers) {
        if (!(unwrap(plan) instanceof UnionExec union)) {
            return of(plan, readers).stream().toList();
        }
        List<List<ColumnarPlan>> parts = Internals.list(union.children()).stream()
                .map(part -> partsOf(part, readers))
                .toList();
        return parts.stream().anyMatch(List::isEmpty)
                ? List.of()
                : parts.stream().flatMap(List::stream).toList();
    }

    private static Optional<ColumnarPlan> of(SparkPlan plan, Readers readers) {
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
            filter = inSparksOrder(filtering);
            node = unwrap(filtering.child());
        }
        boolean plain = Stream.concat(outputs.stream(), Stream.ofNullable(filter))
                .allMatch(expression -> expression.deterministic() && readsBatches(expression));
        SparkPlan source = plain && node instanceof FileSourceScanExec files
                ? Internals.tuned(files, PagedParquet.replacing(files.relation().fileFormat(), readers))
                : node;
        return plain && source.supportsColumnar()
                ? Optional.of(new ColumnarPlan(source, new Steps(Internals.list(source.output()), filter, outputs)))
                : Optional.empty();
    }

    /**
     * The order of conditions decides which can raise an error. Spark's compiled filter tests a column for null before
     * it uses it, and an expression for null last.
     */
    private static Expression inSparksOrder(FilterExec filter) {
        return Internals.list(filter.splitConjunctivePredicates(filter.condition())).stream()
                .sorted(Comparator.comparingInt(
                        condition -> condition instanceof IsNotNull test && filter.isNullIntolerant(test.child())
                                ? (test.child() instanceof Attribute ? -1 : 1)
                                : 0))
                .reduce(And::new)
                .orElseThrow();
    }

    private static SparkPlan unwrap(SparkPlan plan) {
        boolean wrapper = plan instanceof WholeStageCodegenExec
                || plan instanceof ColumnarToRowExec
                || plan instanceof InputAdapter;
        return wrapper ? unwrap(plan.children().head()) : plan;
    }

    /** A subquery needs its plan prepared. Spark's interpreter misses the nulls inside a batch's arrays and structs. */
    private static boolean readsBatches(Expression expression) {
        return !(expression instanceof PlanExpression<?>)
                && !(expression instanceof Attribute && !(expression.dataType() instanceof AtomicType))
                && Internals.list(expression.children()).stream().allMatch(ColumnarPlan::readsBatches);
    }
}
