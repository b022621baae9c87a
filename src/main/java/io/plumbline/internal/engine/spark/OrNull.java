package io.plumbline.internal.engine.spark;

import java.util.List;
import org.apache.spark.SparkThrowable;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenFallback;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/**
 * An expression's value, or null where a row's values make it fail. It is interpreted, because generated code may
 * evaluate shared subexpressions ahead of any guard.
 */
public final class OrNull extends Unary implements CodegenFallback {
    private static final long serialVersionUID = 1L;
    /** The class of SQLSTATE for a bad value. */
    private static final String DATA_EXCEPTION = "22";

    public OrNull(Expression child) {
        super(child);
    }

    @Override
    public DataType dataType() {
        return child.dataType();
    }

    @Override
    public boolean nullable() {
        return true;
    }

    @Override
    public @Nullable Object eval(InternalRow row) {
        try {
            return child.eval(row);
        } catch (RuntimeException e) {
            if (e instanceof ArithmeticException
                    || (e instanceof SparkThrowable spark
                            && String.valueOf(spark.getSqlState()).startsWith(DATA_EXCEPTION))) {
                return null;
            }
            throw e;
        }
    }

    @Override
    public ExprCode doGenCode(CodegenContext context, ExprCode code) {
        return CodegenFallback.super.doGenCode(context, code);
    }

    @Override
    List<Object> arguments() {
        return List.of(child);
    }

    @Override
    Expression withChild(Expression other) {
        return new OrNull(other);
    }
}
