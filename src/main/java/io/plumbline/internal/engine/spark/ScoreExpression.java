package io.plumbline.internal.engine.spark;

import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeBlock;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeGenerator;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.expressions.codegen.JavaCode;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Catalyst's side of {@link Scoring}: from a struct of a row's values to a struct of results, or an array of them. */
public final class ScoreExpression extends Unary {
    private static final long serialVersionUID = 1L;

    /** Whether this Spark heeds {@link #throwable} and {@link #expensive}. */
    static final boolean STAYS_IN_PLACE = Arrays.stream(Expression.class.getMethods())
            .anyMatch(method -> method.getName().equals("expensive"));

    /** What is computed. Two expressions are the same only if they are copies of one. */
    record Task(
            UUID id,
            List<FrameReader.Slot> slots,
            List<String> responses,
            Scoring.Source source,
            StructType result,
            boolean asArray)
            implements Serializable {
        Task(
                List<FrameReader.Slot> slots,
                List<String> responses,
                Scoring.Source source,
                StructType result,
                boolean asArray) {
            this(UUID.randomUUID(), slots, responses, source, result, asArray);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Task task && id.equals(task.id);
        }

        @Override
        public int hashCode() {
            return id.hashCode();
        }

        @Override
        public String toString() {
            return String.join(", ", responses);
        }
    }

    private final Task task;
    private final Evaluator evaluator;

    /** The child is never null. */
    public ScoreExpression(Expression child, Task task) {
        super(child);
        this.task = task;
        evaluator = new Evaluator(task);
    }

    @Override
    public DataType dataType() {
        return task.asArray ? DataTypes.createArrayType(task.result, false) : task.result;
    }

    @Override
    public boolean nullable() {
        return false;
    }

    /** Keeps Spark 4 from scoring rows that a join or a filter further down would have removed. */
    @SuppressWarnings("MissingOverride") // Not in Spark 3.5.
    public boolean throwable() {
        return true;
    }

    /** Keeps Spark from scoring a row again for a filter on the result. */
    @SuppressWarnings("MissingOverride") // Not in Spark 3.5 or 4.0.
    public boolean expensive() {
        return true;
    }

    @Override
    public Object eval(InternalRow row) {
        return evaluator.apply((InternalRow) child.eval(row));
    }

    @Override
    public ExprCode doGenCode(CodegenContext context, ExprCode code) {
        ExprCode values = child.genCode(context);
        String function = context.addReferenceObj("score", new Evaluator(task), Function.class.getName());
        String type = CodeGenerator.javaType(dataType());
        String call = "\n%s %s = (%s) %s.apply(%s);".formatted(type, code.value(), type, function, values.value());
        return ExprCode.apply(
                new CodeBlock(
                        Internals.sequence(List.of("", call)), Internals.sequence(List.<JavaCode>of(values.code()))),
                JavaCode.literal("false", DataTypes.BooleanType),
                code.value());
    }

    @Override
    public String prettyName() {
        return "predict";
    }

    @Override
    List<Object> arguments() {
        return List.of(child, task);
    }

    @Override
    Expression withChild(Expression other) {
        return new ScoreExpression(other, task);
    }

    /** Each task has a copy of its own, but threads of the driver can share one. */
    private static final class Evaluator implements Function<InternalRow, Object>, Serializable {
        private static final long serialVersionUID = 1L;

        private final Task task;
        private transient @Nullable Opened opened;

        Evaluator(Task task) {
            this.task = task;
        }

        @Override
        public synchronized Object apply(InternalRow values) {
            if (opened == null) {
                opened = new Opened(task);
            }
            return opened.score(values);
        }
    }

    private static final class Opened {
        private final Task task;
        private final FrameReader reader;
        private final Frame frame;
        private final double[][][] vectors;
        private final Function<Frame, double[][]> numbers;
        private final UTF8String[] names;

        Opened(Task task) {
            this.task = task;
            reader = new FrameReader(task.slots, false);
            frame = reader.finish(1);
            vectors = task.slots.stream()
                    .filter(slot -> slot.field().kind() == Kind.VECTOR)
                    .map(slot -> frame.vectors(slot.field().name()))
                    .toArray(double[][][]::new);
            // With room for a whole frame, each element would lie on a memory page of its own.
            for (double[][] elements : vectors) {
                for (int j = 1; j < elements.length; j++) {
                    elements[j] = new double[1];
                }
            }
            numbers = task.source.open();
            names = task.responses.stream().map(UTF8String::fromString).toArray(UTF8String[]::new);
        }

        Object score(InternalRow values) {
            // A sparse vector sets only its non-zeros.
            for (double[][] elements : vectors) {
                for (double[] element : elements) {
                    element[0] = 0;
                }
            }
            for (int slot = 0, slots = task.slots.size(); slot < slots; slot++) {
                reader.copy(values, slot, slot, 0);
            }
            double[][] results = numbers.apply(frame);
            if (!task.asArray) {
                return row(0, results[0]);
            }
            Object[] rows = new Object[results.length];
            for (int k = 0; k < rows.length; k++) {
                rows[k] = row(k, results[k]);
            }
            return new GenericArrayData(rows);
        }

        private InternalRow row(int response, double[] results) {
            int first = names.length > 1 ? 1 : 0;
            @Nullable Object[] cells = new Object[first + results.length];
            if (first > 0) {
                cells[0] = names[response];
            }
            for (int j = 0; j < results.length; j++) {
                cells[first + j] = Double.isNaN(results[j]) ? null : results[j];
            }
            return new GenericInternalRow(cells);
        }
    }
}
