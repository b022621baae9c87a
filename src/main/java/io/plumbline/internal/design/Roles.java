package io.plumbline.internal.design;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.design.function.Binder;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rule that gives each row its part in a fit. It looks only at the row, so it is the same in every pass and under
 * any partitioning.
 *
 * @param heldOut a logical field that is true for test rows
 * @param key the fields whose values decide a row's side of a random split
 * @param required other fields in which a missing value drops the row
 * @param timeline that of a backtest
 * @param tested for a refit: of the rows that would train, only earlier ones do, and this period's are the test rows
 */
public record Roles(
        Sampling sampling,
        @Nullable RowExpression weights,
        @Nullable RowExpression subset,
        @Nullable Field heldOut,
        List<Field> key,
        List<Field> required,
        Folds folds,
        @Nullable Field foldColumn,
        @Nullable Timeline timeline,
        @Nullable Period tested)
        implements Serializable {
    /** With no row held out by a condition. */
    public Roles withoutCondition() {
        return new Roles(sampling, weights, subset, null, key, required, folds, foldColumn, timeline, tested);
    }

    public Roles testedOn(Period period) {
        return new Roles(sampling, weights, subset, heldOut, key, required, folds, foldColumn, timeline, period);
    }

    private Roles withExpressions(@Nullable RowExpression ofWeights, @Nullable RowExpression ofSubset) {
        return new Roles(sampling, ofWeights, ofSubset, heldOut, key, required, folds, foldColumn, timeline, tested);
    }

    /** Those by which the weights and the subset themselves learn. Plain frequencies still say how many rows there are. */
    public Roles withoutExpressions() {
        boolean counts = weights != null
                && sampling.isFrequency()
                && RowExpression.recipe(List.of(weights)).hasLearnedAll();
        return withExpressions(counts ? weights : null, null);
    }

    /** The weights and the subset, as a design that can learn. */
    public Recipe expressions() {
        return RowExpression.recipe(Stream.concat(Stream.ofNullable(weights), Stream.ofNullable(subset))
                .toList());
    }

    public boolean hasLearned() {
        return (weights == null && subset == null) || expressions().hasLearnedAll();
    }

    public Roles frozen(Map<String, double[]> learned) {
        return hasLearned()
                ? this
                : withExpressions(
                        weights == null ? null : weights.frozen(learned),
                        subset == null ? null : subset.frozen(learned));
    }

    /** The rows from which transforms learn, as training rows. As in R, those outside the subset are among them. */
    public Split teaching(Frame frame, Split split) {
        boolean[] outside = split.outside();
        if (outside == null) {
            return split;
        }
        Split all = withoutExpressions().split(frame);
        for (int i = 0; i < outside.length; i++) {
            all.training()[i] &= outside[i] || split.training()[i];
        }
        return all;
    }

    /** For one task, the name of each row's fold, if there are folds. */
    public Function<Frame, @Nullable String[]> foldNames() {
        if (foldColumn != null) {
            return Binder.labelsOf(foldColumn);
        }
        if (folds.random() == 0) {
            return frame -> new String[0];
        }
        String[] names = IntStream.rangeClosed(1, folds.random())
                .mapToObj(Integer::toString)
                .toArray(String[]::new);
        // The complement of the seed makes the folds independent of a random holdout.
        return frame -> Arrays.stream(RowHash.uniform(frame, key, ~sampling.seed()))
                .mapToObj(draw -> names[(int) (draw * names.length)])
                .toArray(String[]::new);
    }
    /** The fields to read: some that are wanted, and those that the roles need. */
    public List<Field> with(Collection<Field> wanted) {
        return Stream.of(
                        wanted.stream(),
                        Stream.concat(Stream.ofNullable(weights), Stream.ofNullable(subset))
                                .flatMap(one -> one.columns().stream()),
                        Stream.ofNullable(heldOut),
                        key.stream(),
                        Stream.ofNullable(timeline).map(Timeline::field),
                        required.stream())
                .flatMap(part -> part)
                .distinct()
                .toList();
    }

    public Split split(Frame frame) {
        return split(frame, row -> true);
    }

    /** Gives only some rows a part. */
    public Split split(Frame frame, IntPredicate wanted) {
        int rows = frame.rows();
        boolean[] training = new boolean[rows];
        boolean[] testing = new boolean[rows];
        double[] weight = weights == null ? null : weights.values(frame);
        double[] chosen = subset == null ? null : subset.values(frame);
        double[] flags = heldOut == null ? null : frame.numbers(heldOut.name());
        double[] draws = sampling.holdoutFraction() > 0 ? RowHash.uniform(frame, key, sampling.seed()) : null;
        boolean[] incomplete = incomplete(frame);
        for (int i = 0; i < rows; i++) {
            boolean counts = !incomplete[i]
                    && wanted.test(i)
                    && (chosen == null || chosen[i] > 0)
                    && (flags == null || !Double.isNaN(flags[i]))
                    && (weight == null || (!Double.isNaN(weight[i]) && checked(weight[i]) > 0));
            testing[i] =
                    counts && (flags != null ? flags[i] != 0 : draws != null && draws[i] < sampling.holdoutFraction());
            training[i] = counts && !testing[i];
        }
        if (timeline != null && tested != null) {
            @Nullable Period[] periods = timeline.periods(frame);
            for (int i = 0; i < rows; i++) {
                Period period = periods[i];
                int order = period == null || !training[i] ? 1 : period.compareTo(tested);
                training[i] = order < 0;
                testing[i] = order == 0;
            }
        }
        return new Split(training, testing, weight, chosen == null ? null : zeros(chosen, rows));
    }

    private static boolean[] zeros(double[] values, int rows) {
        boolean[] zeros = new boolean[rows];
        for (int i = 0; i < rows; i++) {
            zeros[i] = values[i] == 0;
        }
        return zeros;
    }

    private boolean[] incomplete(Frame frame) {
        boolean[] incomplete = new boolean[frame.rows()];
        for (Field field : required) {
            @Nullable String[] texts = field.kind() == Kind.TEXT ? frame.texts(field.name()) : null;
            double[] numbers = texts == null ? frame.numbers(field.name()) : new double[incomplete.length];
            for (int i = 0; i < incomplete.length; i++) {
                incomplete[i] |= texts != null ? texts[i] == null : Double.isNaN(numbers[i]);
            }
        }
        return incomplete;
    }

    private double checked(double weight) {
        if (weight < 0 || Double.isInfinite(weight)) {
            throw new InvalidInputException(
                    "The weight '%s' has the value %s. A weight cannot be negative or infinite: correct those rows, or leave them out with subset.",
                    sampling.weights(), weight);
        }
        if (sampling.isFrequency() && weight != Math.rint(weight)) {
            throw new InvalidInputException(
                    "The weight '%s' has the value %s, but frequencies are whole numbers. Use weight-type = precision.",
                    sampling.weights(), weight);
        }
        return weight;
    }
}
