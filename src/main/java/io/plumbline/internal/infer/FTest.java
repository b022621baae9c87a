package io.plumbline.internal.infer;

import static io.plumbline.internal.common.ColumnNames.DF;
import static io.plumbline.internal.common.ColumnNames.DF_RESIDUAL;
import static io.plumbline.internal.common.ColumnNames.P_VALUE;
import static io.plumbline.internal.common.ColumnNames.STATISTIC;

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
                .integer(DF, i -> tests.get(i).df)
                .integer(
                        DF_RESIDUAL,
                        i -> Double.isInfinite(tests.get(i).dfResidual) ? Double.NaN : tests.get(i).dfResidual)
                .number(STATISTIC, i -> tests.get(i).reported())
                .number(P_VALUE, i -> tests.get(i).pValue())
                .build();
    }
}
