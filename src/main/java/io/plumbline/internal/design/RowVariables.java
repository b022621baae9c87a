package io.plumbline.internal.design;

import io.plumbline.internal.design.formula.Parser;
import io.plumbline.internal.design.function.Binder;
import io.plumbline.internal.design.function.UnseenLevels;
import io.plumbline.internal.design.function.Value;
import io.plumbline.internal.engine.Frame;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A recipe's variables and offsets on one row at a time, by the rules of {@link Design#evaluate}, whose cost for each
 * call only a whole frame repays. For one thread.
 */
public final class RowVariables {
    /** A variable or, after them, an offset. */
    private record Numeric(int position, String label, Value value) {}

    private record Factor(
            int position,
            Recipe.Variable variable,
            Function<Frame, @Nullable String[]> labels,
            Map<String, Integer> codes) {}

    private final UnseenLevels unseen;
    private final Numeric[] numerics;
    private final Factor[] factors;
    private final double[][] numbers;
    private final int[] codes;
    private final @Nullable String[] labels;

    public RowVariables(Recipe recipe, UnseenLevels unseen) {
        this.unseen = unseen;
        Binder binder = recipe.binder(unseen);
        List<Numeric> numeric = new ArrayList<>();
        List<Factor> coded = new ArrayList<>();
        int position = 0;
        for (Recipe.Variable variable : recipe.variables()) {
            Value value = binder.bind(Parser.expression(variable.expression()));
            if (variable.contrasts() == null) {
                numeric.add(new Numeric(position++, variable.label(), value));
            } else {
                Map<String, Integer> known = new HashMap<>();
                variable.levels().forEach(level -> known.put(level, known.size()));
                coded.add(new Factor(
                        position++,
                        variable,
                        Binder.labels(value, variable.label()).labels(),
                        known));
            }
        }
        codes = new int[position];
        for (String offset : recipe.offsets()) {
            numeric.add(new Numeric(position++, offset, binder.numbers(Parser.expression(offset))));
        }
        numerics = numeric.toArray(Numeric[]::new);
        factors = coded.toArray(Factor[]::new);
        labels = new String[factors.length];
        numbers = new double[position][0];
        for (Numeric one : numerics) {
            numbers[one.position] = new double
                    [one.value instanceof Value.Basis basis ? basis.suffixes().size() : 1];
        }
    }

    /** Evaluates the first row of a frame, and tells whether it has all its values. */
    public boolean evaluate(Frame frame) {
        boolean complete = true;
        Numeric infinite = null;
        for (Numeric numeric : numerics) {
            for (double value : read(numeric, frame)) {
                if (Double.isNaN(value)) {
                    complete = false;
                } else if (infinite == null && Double.isInfinite(value)) {
                    infinite = numeric;
                }
            }
        }
        for (int f = 0; f < factors.length; f++) {
            labels[f] = factors[f].labels.apply(frame)[0];
        }
        if (!complete || !encode()) {
            return false;
        }
        if (infinite != null) {
            throw Design.infinite(infinite.label);
        }
        return true;
    }

    /** For each variable, its values on the last row; none for a factor. */
    public double[][] numbers() {
        return numbers;
    }

    /** For each variable that is a factor, the position of the last row's level. */
    public int[] codes() {
        return codes;
    }

    /** The sum of the last row's offsets. */
    public double offset() {
        double sum = 0;
        for (int v = codes.length; v < numbers.length; v++) {
            sum += numbers[v][0];
        }
        return sum;
    }

    private double[] read(Numeric numeric, Frame frame) {
        double[] values = numbers[numeric.position];
        if (numeric.value instanceof Value.Basis basis) {
            double[][] columns = basis.columns().apply(frame);
            for (int j = 0; j < values.length; j++) {
                values[j] = columns[j][0];
            }
        } else {
            values[0] = ((Value.Numbers) numeric.value).values().apply(frame)[0];
        }
        return values;
    }

    private boolean encode() {
        // Missing labels go first, so that a row that is dropped anyway raises no unseen level.
        for (String label : labels) {
            if (label == null) {
                return false;
            }
        }
        for (int f = 0; f < factors.length; f++) {
            Factor factor = factors[f];
            Integer code = factor.codes.get(labels[f]);
            if (code == null) {
                unseen.found(factor.variable.label(), String.valueOf(labels[f]), factor.variable.levels());
                return false;
            }
            codes[factor.position] = code;
        }
        return true;
    }
}
