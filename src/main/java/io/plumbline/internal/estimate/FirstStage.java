package io.plumbline.internal.estimate;

import io.plumbline.internal.design.Draft;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.infer.CoefficientTable;
import io.plumbline.internal.infer.Ols;
import io.plumbline.internal.infer.Projection;
import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.Householder;
import io.plumbline.internal.numeric.LeastSquares;
import io.plumbline.internal.numeric.Matrix;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Sketch;
import io.plumbline.internal.numeric.Triangle;
import io.plumbline.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The regression of a design and its responses on the instruments, from one sketch of them all. Every column gets
 * coordinates in an orthonormal basis whose first vectors span the instruments, so that any further regression is a
 * small one.
 */
final class FirstStage {
    private final Ols full;
    private final Layout layout;
    private final Layout instruments;
    private final int[] instrumentColumns;
    private final LeastSquares squares;

    /** The instruments include the exogenous terms. */
    FirstStage(Ols full, Draft.SmallerModel given) {
        this.full = full;
        layout = full.layout();
        instruments = new Layout(layout.recipe().reduced(full.intercept(), given.terms()));
        instrumentColumns = IntStream.concat(
                        IntStream.of(0), given.terms().stream().flatMapToInt(layout::columns))
                .toArray();
        Sketch all = full.sketch()
                .select(IntStream.concat(Arrays.stream(instrumentColumns), IntStream.range(0, width()))
                        .toArray());
        squares = new LeastSquares(all.factor(full.intercept()), instruments.predictors());
    }

    /** That of the constant, the terms and the responses, by whose columns in a block all is asked for here. */
    int width() {
        return layout.firstResponse() + full.responses().size();
    }

    int rank() {
        return squares.rank();
    }

    double dfResidual() {
        return full.dfResidual() + full.rank() - rank();
    }

    /** The model's columns that are not aliased, and that the instruments explain exactly, or else do not. */
    int[] kept(boolean exogenous) {
        return Arrays.stream(full.squares().kept())
                .map(j -> j + layout.firstPredictor())
                .filter(column -> squares.fitsPerfectly(column) == exogenous)
                .toArray();
    }

    double[] coordinates(int column) {
        return DoubleStream.concat(Arrays.stream(squares.effects(column)), Arrays.stream(squares.residuals(column)))
                .toArray();
    }

    /** The coordinates of a column's fitted values. */
    double[] fitted(int column) {
        return Arrays.copyOf(squares.effects(column), squares.triangle().width());
    }

    double residualNorm(int column) {
        return squares.residualNorm(column);
    }

    /** Least squares of the last of some coordinates on the others. */
    LeastSquares regress(List<double[]> columns) {
        double[] lengths = columns.stream().mapToDouble(Blas::norm).toArray();
        Matrix r = Householder.triangle(Matrix.ofColumns(squares.triangle().width(), columns));
        return new LeastSquares(
                new Triangle(
                        r,
                        new double[lengths.length],
                        lengths,
                        lengths,
                        false,
                        Reduction.TSQR,
                        full.sketch().rows()),
                columns.size() - 1);
    }

    /** The sketch of the fitted values, in place of the model's own. */
    Sketch projected() {
        Matrix fitted = Matrix.ofColumns(
                rank(), IntStream.range(0, width()).mapToObj(squares::effects).toList());
        // What is aliased must stay so to the last digit.
        Matrix nullSpace = full.squares().nullSpace();
        int[] aliased = full.squares().aliased();
        for (int a = 0; a < aliased.length; a++) {
            double[] others = new double[width()];
            System.arraycopy(nullSpace.column(a), 0, others, layout.firstPredictor(), layout.predictors());
            others[layout.firstPredictor() + aliased[a]] = 0;
            fitted.setColumn(
                    layout.firstPredictor() + aliased[a],
                    Arrays.stream(fitted.times(others)).map(value -> -value).toArray());
        }
        Matrix r = Householder.triangle(fitted);
        Sketch counted = full.sketch();
        return Sketch.restore(
                Reduction.TSQR,
                new Sketch.Parts(
                        counted.rows(),
                        counted.weight(),
                        counted.logWeight(),
                        Arrays.copyOf(shift(), width()),
                        IntStream.range(0, width())
                                .mapToObj(j -> Arrays.copyOf(r.column(j), j + 1))
                                .flatMapToDouble(Arrays::stream)
                                .toArray()));
    }

    Projection projection() {
        Matrix coefficients = new Matrix(layout.width(), layout.firstResponse());
        for (int column = 0; column < layout.firstResponse(); column++) {
            double[] own = squares.scatter(squares.coefficients(column));
            for (int k = 0; k < own.length; k++) {
                coefficients.set(instrumentColumns[layout.firstPredictor() + k], column, own[k]);
            }
        }
        double[] shift = shift();
        Arrays.fill(shift, 0, width(), 0);
        return new Projection(shift, coefficients);
    }

    private double[] shift() {
        return full.intercept() ? full.sketch().shift() : new double[layout.width()];
    }

    /** As a table of coefficients, with each instrumented column as a response. */
    Table table(double level) {
        int[] instrumented = kept(false);
        Recipe recipe = instruments
                .recipe()
                .withResponses(Arrays.stream(instrumented)
                        .mapToObj(column -> new Recipe.Response(layout.name(column), "", null))
                        .toList());
        Ols ols = full.over(
                new Layout(recipe),
                full.sketch()
                        .select(IntStream.concat(Arrays.stream(instrumentColumns), Arrays.stream(instrumented))
                                .toArray()));
        return CoefficientTable.of(ols, ols.estimates(), level);
    }
}
