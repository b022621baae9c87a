package io.plumbline.internal.design.function;

import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An expression that is bound to columns: its type, and how to compute it. Results must not be changed. */
public sealed interface Value {
    /** One number a row; NaN is R's NA. */
    record Numbers(Kind kind, Function<Frame, double[]> values) implements Value {}

    /** One or more numbers a row, such as a spline basis. Each suffix ends the name of a column. */
    record Basis(List<String> suffixes, Function<Frame, double[][]> columns) implements Value {
        Numbers column(int j) {
            return new Numbers(Kind.NUMBER, frame -> columns.apply(frame)[j]);
        }
    }

    /**
     * One label a row; null is R's NA.
     *
     * @param numeric whether the labels are numbers, which sort by value
     * @param coding what the formula itself says of the levels
     */
    record Labels(Function<Frame, @Nullable String[]> labels, boolean numeric, FactorOptions coding) implements Value {
        Labels(Function<Frame, @Nullable String[]> labels) {
            this(labels, false, FactorOptions.DEFAULT);
        }
    }
}
