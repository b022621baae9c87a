package io.plumbline.internal.infer;

import static io.plumbline.internal.common.ColumnNames.COVARIANCE;
import static io.plumbline.internal.common.ColumnNames.TERM;

import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.LeastSquares;
import io.plumbline.table.Table;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The tables that read the triangular factor directly. */
public final class FactorTables {
    public static final String ORTHOGONALIZATION = "orthogonalization";
    public static final String RESIDUAL_COVARIANCE = "residual_covariance";

    private FactorTables() {}

    /** Each column's length after Gram-Schmidt against the earlier ones, and the response's coefficient on that. */
    public static Table orthogonalization(Ols ols) {
        LeastSquares squares = ols.squares();
        List<String> names = ols.layout().names();
        double[] pivots = squares.scatter(IntStream.range(0, ols.rank())
                .mapToDouble(k -> squares.r().get(k, k))
                .toArray());
        return TableBuilder.byResponse(ols.responses(), response -> {
            double[] effects = squares.scatter(squares.effects(response));
            double shift = squares.triangle().shift()[names.size() + response];
            return new TableBuilder(names.size())
                    .text(TERM, names::get)
                    .number("length", j -> Math.abs(pivots[j]))
                    .number("coefficient", j -> effects[j] / pivots[j] + (j == 0 ? shift : 0))
                    .build();
        });
    }

    /** The covariance and correlation of the residuals of each pair of responses. */
    public static Table residualCovariance(Ols ols) {
        List<String> responses = ols.responses();
        List<double[]> residuals = IntStream.range(0, responses.size())
                .mapToObj(ols.squares()::residuals)
                .toList();
        return TableBuilder.byResponse(responses, a -> {
            IntToDoubleFunction correlation = b -> a == b
                    ? 1
                    : Blas.dot(residuals.get(a), residuals.get(b))
                            / Blas.norm(residuals.get(a))
                            / Blas.norm(residuals.get(b));
            return new TableBuilder(responses.size())
                    .text("other", responses::get)
                    .number(
                            COVARIANCE,
                            b -> ols.sigma(a) * ols.sigma(b) == 0
                                    ? 0
                                    : correlation.applyAsDouble(b) * ols.sigma(a) * ols.sigma(b))
                    .number(
                            "correlation",
                            b -> ols.sigma(a) * ols.sigma(b) > 0 ? correlation.applyAsDouble(b) : Double.NaN)
                    .build();
        });
    }
}
