package io.plumbline.pass;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.execution.ColumnarToRowExec;
import org.apache.spark.sql.execution.InputAdapter;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.WholeStageCodegenExec;
import scala.jdk.javaapi.CollectionConverters;

/**
 * The columnar source of a plan that does no more than pick its columns and turn them into rows.
 *
 * @param ordinals for each of the plan's columns, its position in the source's batches
 */
record ColumnarPlan(SparkPlan source, List<Integer> ordinals) {
    static Optional<ColumnarPlan> of(SparkPlan plan) {
        if (plan instanceof WholeStageCodegenExec stage) {
            return of(stage.child());
        } else if (plan instanceof ColumnarToRowExec conversion) {
            return of(conversion.child());
        } else if (plan instanceof InputAdapter adapter) {
            return of(adapter.child());
        } else if (plan instanceof ProjectExec project) {
            return of(project.child()).flatMap(child -> child.picking(project));
        }
        return plan.supportsColumnar()
                ? Optional.of(new ColumnarPlan(
                        plan, IntStream.range(0, plan.output().size()).boxed().toList()))
                : Optional.empty();
    }

    private Optional<ColumnarPlan> picking(ProjectExec project) {
        Map<ExprId, Integer> available = new HashMap<>();
        List<Attribute> inputs = CollectionConverters.asJava(project.child().output());
        for (int i = 0; i < inputs.size(); i++) {
            available.put(inputs.get(i).exprId(), ordinals.get(i));
        }
        List<Integer> picked = new ArrayList<>();
        for (NamedExpression named : CollectionConverters.asJava(project.projectList())) {
            Object expression = named instanceof Alias alias ? alias.child() : named;
            if (!(expression instanceof Attribute attribute)) {
                return Optional.empty();
            }
            picked.add(available.get(attribute.exprId()));
        }
        return Optional.of(new ColumnarPlan(source, picked));
    }
}
