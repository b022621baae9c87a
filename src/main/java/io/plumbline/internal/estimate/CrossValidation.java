package io.plumbline.internal.estimate;

import static io.plumbline.internal.common.ColumnNames.CV_MSE;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.numeric.Sketch;
import io.plumbline.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The prediction error of each of a sequence of models, when each fold in turn is left out of their fitting.
 *
 * @param mse the mean over all held-out rows
 * @param standardError of that mean, from its spread over the folds, as in glmnet
 */
record CrossValidation(double[] mse, double[] standardError) {
    static CrossValidation none(int models) {
        double[] undefined = new double[models];
        Arrays.fill(undefined, Double.NaN);
        return new CrossValidation(undefined, undefined);
    }

    /**
     * Runs it.
     *
     * @param method fits the whole sequence to a training sketch; a shorter one is continued with its last model
     */
    static CrossValidation of(List<Sketch> folds, int models, Function<Sketch, List<Candidate>> method) {
        if (folds.size() < 2) {
            throw new InvalidInputException(
                    "Cross-validation needs two folds or more, but all usable rows fall in one. Use more rows, or other folds.");
        }
        List<double[]> errors = new ArrayList<>();
        leaveEachOut(folds.get(0).reduction().empty(folds.get(0).width()), folds, (training, fold) -> {
            List<Candidate> fitted = method.apply(training);
            errors.add(IntStream.range(0, models)
                    .mapToDouble(i -> fitted.get(Math.min(i, fitted.size() - 1)).rss(fold) / fold.weight())
                    .toArray());
        });
        double total = folds.stream().mapToDouble(Sketch::weight).sum();
        ToDoubleFunction<IntToDoubleFunction> mean = value -> IntStream.range(0, folds.size())
                .mapToDouble(f -> folds.get(f).weight() / total * value.applyAsDouble(f))
                .sum();
        double[] mse = IntStream.range(0, models)
                .mapToDouble(i -> mean.applyAsDouble(f -> errors.get(f)[i]))
                .toArray();
        double[] standardError = IntStream.range(0, models)
                .mapToDouble(i ->
                        Math.sqrt(mean.applyAsDouble(f -> Math.pow(errors.get(f)[i] - mse[i], 2)) / (folds.size() - 1)))
                .toArray();
        return new CrossValidation(mse, standardError);
    }

    /** Halving takes K log K merges where the plain way takes K², and subtracts nothing, which would cancel. */
    private static void leaveEachOut(Sketch outside, List<Sketch> folds, BiConsumer<Sketch, Sketch> action) {
        if (folds.size() == 1) {
            action.accept(outside, folds.get(0));
            return;
        }
        List<List<Sketch>> halves =
                List.of(folds.subList(0, folds.size() / 2), folds.subList(folds.size() / 2, folds.size()));
        for (int half = 0; half < 2; half++) {
            Sketch training = outside.copy();
            halves.get(1 - half).forEach(training::merge);
            leaveEachOut(training, halves.get(half), action);
        }
    }

    /**
     * The model with the least error or, by the one-standard-error rule, the simplest that is nearly as good.
     *
     * @param family how many models in a row run from the simplest to the most complex
     */
    int choose(Tuning.Criterion criterion, int family) {
        int best = Criteria.least(mse.length, i -> mse[i]);
        return criterion == Tuning.Criterion.CV_1SE
                ? IntStream.rangeClosed(best - best % family, best)
                        .filter(i -> mse[i] <= mse[best] + standardError[best])
                        .findFirst()
                        .orElse(best)
                : best;
    }

    Table table() {
        return new TableBuilder(mse.length)
                .number(CV_MSE, i -> mse[i])
                .number("cv_std_error", i -> standardError[i])
                .build();
    }
}
