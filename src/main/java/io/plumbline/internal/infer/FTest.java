package io.plumbline.internal.infer;

import io.plumbline.internal.common.TableBuilder;
import io.plumbline.table.Table;
import java.util.List;

/** An F statistic with its degrees of freedom. Those of the residuals are infinite if the dispersion is known. */
public record FTest(double df, double dfResidual, double statistic) {
    /** The test of a sum of squares against the fit's residual variance. */
    static FTest of(Ols ols, int response, double df, double sumOfSquares) {
        return new FTest(
                df, ols.dfResidual(), df > 0 ? sumOfSquares / df / Math.pow(ols.sigma(response), 2) : Double.NaN);
    }

    /** F; or χ², if the dispersion is known. */
    public double reported() {
        return Double.isInfinite(dfResidual) ? statistic * df : statistic;
    }

    public double pValue() {
        return Tails.upperF(statistic, df, dfResidual);
    }

    public static Table table(List<String> names, List<FTest> tests) {
        return new TableBuilder(tests.size())
                .text("name", names::get)
                .columnsOf(table(tests))
                .build();
    }

    public static Table table(List<FTest> tests) {
        return new TableBuilder(tests.size())
                .integer("df", i -> tests.get(i).df)
                .integer(
                        "df_residual",
                        i -> Double.isInfinite(tests.get(i).dfResidual) ? Double.NaN : tests.get(i).dfResidual)
                .number("statistic", i -> tests.get(i).reported())
                .number("p_value", i -> tests.get(i).pValue())
                .build();
    }
}
