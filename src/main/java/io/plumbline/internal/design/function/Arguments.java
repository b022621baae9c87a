package io.plumbline.internal.design.function;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Names;
import io.plumbline.internal.design.formula.Expr;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;

/** The arguments of one call, matched to parameters as R matches them: by name, then by position. */
final class Arguments {
    private static final int MAX_SEQUENCE = 10_000;

    private final Binder binder;
    private final Expr.Call call;
    private final Map<String, Expr> matched = new HashMap<>();

    Arguments(Binder binder, Expr.Call call) {
        this.binder = binder;
        this.call = call;
    }

    /** Whether this is like {@code raw = T}, where T is no column. */
    static boolean isAbbreviatedFlag(Expr.Argument argument) {
        return argument.name() != null
                && Set.of("raw", "center", "scale", "intercept", "ordered", "right", "include.lowest", "na.rm")
                        .contains(argument.name())
                && Set.of("T", "F").contains(argument.value().text());
    }

    /** Names the function's parameters, in order. */
    @CanIgnoreReturnValue
    Arguments match(String... names) {
        List<String> free = new ArrayList<>(List.of(names));
        for (Expr.Argument argument : call.arguments()) {
            if (argument.name() != null) {
                if (!free.remove(argument.name())) {
                    throw error("'" + argument.name() + "' is repeated or is not an argument. "
                            + Names.suggest(argument.name(), free));
                }
                matched.put(argument.name(), argument.value());
            }
        }
        for (Expr.Argument argument : call.arguments()) {
            if (argument.name() == null) {
                if (free.isEmpty()) {
                    throw error("too many arguments. It takes: " + String.join(", ", names) + ".");
                }
                matched.put(free.remove(0), argument.value());
            }
        }
        return this;
    }

    /** All arguments of a function that takes any number of numbers. */
    List<Value.Numbers> allNumbers() {
        if (call.arguments().isEmpty() || call.arguments().stream().anyMatch(a -> a.name() != null)) {
            throw error("it takes one or more numbers, without names.");
        }
        return call.children().stream().map(binder::numbers).toList();
    }

    boolean has(String name) {
        return matched.containsKey(name);
    }

    Expr expr(String name) {
        Expr expr = matched.get(name);
        if (expr == null) {
            throw error("the argument '" + name + "' is missing.");
        }
        return expr;
    }

    Value value(String name) {
        return binder.bind(expr(name));
    }

    Value.Numbers numbers(String name) {
        return binder.numbers(expr(name));
    }

    Value.Labels labels(String name) {
        return Binder.labels(value(name), expr(name).text());
    }

    /** Notes that an argument's text is read as numbers. */
    void noteParsed(String name) {
        binder.noteParsed(expr(name));
    }

    /** Binds a transform of the argument x. */
    Value learning(Transform transform) {
        return binder.learning(call, expr("x"), transform);
    }

    boolean isFlag(String name) {
        return has(name)
                && Set.of("TRUE", "FALSE", "T", "F").contains(expr(name).text());
    }

    boolean flag(String name, boolean fallback) {
        if (has(name) && !isFlag(name)) {
            throw error("'" + name + "' must be TRUE or FALSE.");
        }
        return has(name) ? expr(name).text().startsWith("T") : fallback;
    }

    double constant(String name) {
        double[] values = constants(name);
        if (values.length != 1) {
            throw error("'" + name + "' must be one number.");
        }
        return values[0];
    }

    int whole(String name, int least, int most) {
        double value = constant(name);
        if (value % 1 != 0 || value < least || value > most) {
            throw error("'" + name + "' must be a whole number from " + least + " to " + most + ".");
        }
        return (int) value;
    }

    double[] constants(String name) {
        double[] values = limits(name);
        if (!Arrays.stream(values).allMatch(Double::isFinite)) {
            throw error("'" + name + "' must be finite.");
        }
        return values;
    }

    /** Constants that may be infinite. */
    double[] limits(String name) {
        double[] values = elements(binder, expr(name)).stream()
                .mapToDouble(element -> first(Binder.numbers(element, expr(name).text())))
                .toArray();
        if (Arrays.stream(values).anyMatch(Double::isNaN)) {
            throw error("'" + name + "' must not be missing.");
        }
        return values;
    }

    List<String> texts(String name) {
        return texts(binder, expr(name));
    }

    String text(String name) {
        List<String> texts = texts(name);
        if (texts.size() != 1) {
            throw error("'" + name + "' must be one value.");
        }
        return texts.get(0);
    }

    /** The whole call, as written. */
    String text() {
        return call.text();
    }

    InvalidInputException error(String problem) {
        return new InvalidInputException("%s: %s", call.text(), problem);
    }

    /** The elements of a constant vector, as labels. */
    static List<String> texts(Binder binder, Expr vector) {
        return elements(binder, vector).stream()
                .map(element -> Binder.labels(element, vector.text()).labels().apply(oneRow())[0])
                .filter(Objects::nonNull)
                .toList();
    }

    /** The elements of {@code c(...)}, {@code from:to}, {@code seq(from, to, by)} or a single constant. */
    static List<Value> elements(Binder binder, Expr vector) {
        if (vector instanceof Expr.Call call && call.function().equals("c")) {
            return call.children().stream()
                    .flatMap(child -> elements(binder, child).stream())
                    .toList();
        }
        if (vector instanceof Expr.Call call && call.function().equals("seq")) {
            Arguments seq = new Arguments(binder, call).match("from", "to", "by");
            return sequence(
                    seq.constant("from"),
                    seq.constant("to"),
                    seq.has("by") ? OptionalDouble.of(seq.constant("by")) : OptionalDouble.empty(),
                    vector);
        }
        if (!binder.columns(vector).isEmpty()) {
            throw new InvalidInputException("%s reads a column, where a constant is needed.", vector.text());
        }
        if (vector instanceof Expr.Chain chain && chain.operators().equals(List.of(":"))) {
            double[] ends = chain.operands().stream()
                    .mapToDouble(end -> first(numbers(binder, end)))
                    .toArray();
            return sequence(ends[0], ends[1], OptionalDouble.empty(), vector);
        }
        return List.of(evaluable(binder, vector));
    }

    private static Value.Numbers numbers(Binder binder, Expr constant) {
        return Binder.numbers(evaluable(binder, constant), constant.text());
    }

    private static Value evaluable(Binder binder, Expr constant) {
        Value value = binder.bind(constant);
        if (!binder.canEvaluate(constant)) {
            throw new InvalidInputException("%s learns from the data, where a constant is needed.", constant.text());
        }
        return value;
    }

    private static List<Value> sequence(double from, double to, OptionalDouble by, Expr source) {
        double step = by.orElse(Math.copySign(1, to - from));
        double steps = Math.floor((to - from) / step + 1e-10);
        if (!(steps >= 0 && steps < MAX_SEQUENCE)) {
            throw new InvalidInputException("%s must give from 1 to %,d values.", source.text(), MAX_SEQUENCE);
        }
        return IntStream.rangeClosed(0, (int) steps)
                .<Value>mapToObj(i -> new Value.Numbers(Kind.NUMBER, frame -> new double[] {from + i * step}))
                .toList();
    }

    static double first(Value.Numbers constant) {
        return constant.values().apply(oneRow())[0];
    }

    private static Frame oneRow() {
        Frame frame = new Frame(List.of());
        frame.setRows(1);
        return frame;
    }
}
