package io.plumbline.internal.run;

import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.infer.Ols;
import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.LeastSquares;
import io.plumbline.internal.numeric.Matrix;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Triangle;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * A pass that settles what cross-products cannot: whether columns that seem aliased are so to the last digits. It
 * measures one random mixture of their remainders, and so costs no more than a prediction.
 */
record RankCheck(double[] mixture, double[] shift) implements Pass<Evaluated, double[]> {
    /** Whether TSQR would alias the same columns. */
    static boolean confirms(Ols ols, Passes passes) {
        Layout layout = ols.layout();
        LeastSquares squares = ols.squares();
        Matrix nullSpace = squares.nullSpace();
        Triangle triangle = squares.triangle();
        double[] noise = IntStream.range(0, squares.predictors())
                .mapToDouble(j -> triangle.noise(j, Reduction.TSQR))
                .toArray();
        double[] weights = new double[nullSpace.columns()];
        Random signs = new Random(1);
        for (int a = 0; a < weights.length; a++) {
            double bound = Blas.dot(
                    noise, Arrays.stream(nullSpace.column(a)).map(Math::abs).toArray());
            weights[a] = bound == 0 ? 0 : (signs.nextBoolean() ? 1 : -1) * (1 + signs.nextDouble()) / bound;
        }
        double[] mixture = new double[layout.width()];
        double[] shift = new double[layout.width()];
        System.arraycopy(nullSpace.times(weights), 0, mixture, layout.firstPredictor(), squares.predictors());
        System.arraycopy(triangle.shift(), 0, shift, layout.firstPredictor(), squares.predictors());
        // Each remainder is scaled so that noise is at most about 1.
        return passes.run("checking the rank", layout.recipe(), new RankCheck(mixture, shift), false)[0]
                <= weights.length;
    }

    @Override
    public Task<Evaluated, double[]> start(Partition partition) {
        double[] sum = {0};
        return Task.of(
                sum,
                block -> sum[0] += block.design()
                        .sparse(block.rows())
                        .fill(block.rows(), block.split().weightsOf(block.rows()))
                        .sumOfSquares(mixture, shift));
    }

    @Override
    public double[] merge(double[] first, double[] second) {
        return new double[] {first[0] + second[0]};
    }
}
