package io.plumbline.ml;

import static io.plumbline.internal.common.ColumnNames.ESTIMATE;
import static io.plumbline.internal.common.ColumnNames.TERM;

import io.plumbline.LinearModel;
import io.plumbline.internal.design.Layout;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;

/** A table of coefficients in MLlib's order: the intercept apart, or last. */
record Coefficients(Table table) implements Serializable {
    Coefficients(LinearModel model) {
        this(model.coefficients());
    }

    boolean hasIntercept() {
        return table.size() > 0 && table.text(0, TERM).equals(Layout.INTERCEPT);
    }

    double intercept() {
        return hasIntercept() ? table.number(0, ESTIMATE) : 0;
    }

    /** With 0 for the aliased. */
    Vector slopes() {
        return Vectors.dense(
                ofSlopes(ESTIMATE).map(value -> Double.isNaN(value) ? 0 : value).toArray());
    }

    double[] interceptLast(String column) {
        return DoubleStream.concat(
                        ofSlopes(column),
                        hasIntercept() ? DoubleStream.of(table.number(0, column)) : DoubleStream.empty())
                .toArray();
    }

    private DoubleStream ofSlopes(String column) {
        return IntStream.range(hasIntercept() ? 1 : 0, table.size()).mapToDouble(i -> table.number(i, column));
    }
}
