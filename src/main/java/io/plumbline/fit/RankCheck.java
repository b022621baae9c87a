package io.plumbline.fit;

import io.plumbline.design.Design;
import io.plumbline.design.Layout;
import io.plumbline.design.ModelFrame;
import io.plumbline.design.Recipe;
import io.plumbline.frame.Frame;
import io.plumbline.inference.Ols;
import io.plumbline.linalg.Blas;
import io.plumbline.linalg.Matrix;
import io.plumbline.pass.Kernel;
import io.plumbline.rows.Roles;
import io.plumbline.rows.Split;
import io.plumbline.sketch.Reduction;
import io.plumbline.sketch.Triangle;
import io.plumbline.solve.LeastSquares;
import io.plumbline.variable.UnseenLevels;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * A pass that settles what cross-products cannot: whether columns that seem aliased are so to the last digits. It
 * measures one random mixture of their remainders, and so costs no more than a prediction.
 */
record RankCheck(Recipe recipe, Roles roles, double[] mixture, double[] shift) implements Kernel<Frame, Double> {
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
        return passes.run(
                        layout.recipe().columns(),
                        new RankCheck(layout.recipe(), passes.roles(), mixture, shift),
                        Double.BYTES)
                <= weights.length;
    }

    @Override
    public Double scan(Iterator<Frame> frames) {
        Design design = new Design(recipe, UnseenLevels.IN_TRAINING);
        double sum = 0;
        while (frames.hasNext()) {
            Frame frame = frames.next();
            Split split = roles.split(frame);
            ModelFrame rows = design.evaluate(frame, split.training());
            sum += design.sparse(rows).fill(rows, split.weightsOf(rows)).sumOfSquares(mixture, shift);
        }
        return sum;
    }

    @Override
    public Double merge(Double first, Double second) {
        return first + second;
    }
}
