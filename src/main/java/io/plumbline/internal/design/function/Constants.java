package io.plumbline.internal.design.function;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.design.formula.Expr;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** The vectors that functions take as settings, such as {@code c(1, 5)}, {@code 0:4 / 4} or {@code quantile(x)}. */
final class Constants {
    private static final int MAX_SEQUENCE = 10_000;

    private Constants() {}

    /** The elements of a vector, as labels. */
    static List<String> texts(Binder binder, Expr vector) {
        return known(binder, vector).stream()
                .map(element -> Binder.labels(element, vector.text()).labels().apply(oneRow())[0])
                .filter(Objects::nonNull)
                .toList();
    }

    /** The elements of a vector that owes nothing to the data. */
    @CanIgnoreReturnValue
    static List<Value> known(Binder binder, Expr vector) {
        List<Value> elements = elements(binder, vector);
        if (!binder.columns(vector).isEmpty() || !binder.canEvaluate(vector)) {
            throw new InvalidInputException("%s learns from the data, where a constant is needed.", vector.text());
        }
        return elements;
    }

    /** The numbers of a vector that may have statistics of the data. Those are 0 until they have been learned. */
    static double[] numbers(Binder binder, Expr vector) {
        List<Value> elements = elements(binder, vector);
        boolean isKnown = binder.canEvaluate(vector);
        return elements.stream()
                .map(element -> Binder.numbers(element, vector.text()))
                .mapToDouble(element -> isKnown ? first(element) : 0)
                .toArray();
    }

    static double first(Value.Numbers constant) {
        return constant.values().apply(oneRow())[0];
    }

    private static List<Value> elements(Binder binder, Expr vector) {
        if (vector instanceof Expr.Parenthesized parenthesized) {
            return elements(binder, parenthesized.inner());
        } else if (vector instanceof Expr.Call call && call.function().equals("c")) {
            return call.children().stream()
                    .flatMap(child -> elements(binder, child).stream())
                    .toList();
        } else if (vector instanceof Expr.Call call && call.function().equals("seq")) {
            return sequence(new Arguments(binder, call).match("from", "to", "by", "length.out"));
        } else if (vector instanceof Expr.Chain chain && chain.operators().equals(List.of(":"))) {
            double[] ends = chain.operands().stream()
                    .mapToDouble(end -> first(Binder.numbers(known(binder, end).get(0), end.text())))
                    .toArray();
            return sequence(ends[0], ends[1], Math.copySign(1, ends[1] - ends[0]), vector.text());
        } else if (vector instanceof Expr.Chain chain && binder.columns(chain).isEmpty()) {
            return byElement(binder, chain);
        }
        if (variesByRow(binder, vector)) {
            throw new InvalidInputException("%s reads a column, where a constant is needed.", vector.text());
        }
        Value value = binder.bind(vector);
        return value instanceof Value.Basis basis
                ? IntStream.range(0, basis.suffixes().size())
                        .<Value>mapToObj(basis::column)
                        .toList()
                : List.of(value);
    }

    static boolean variesByRow(Binder binder, Expr expr) {
        return !Statistic.isCall(expr)
                && !binder.columns(expr).isEmpty()
                && (expr instanceof Expr.Name
                        || expr.children().stream().anyMatch(child -> variesByRow(binder, child)));
    }

    /** Arithmetic on vectors, of which the shorter are used again, as in R. */
    private static List<Value> byElement(Binder binder, Expr.Chain chain) {
        List<List<Value>> operands =
                chain.operands().stream().map(operand -> known(binder, operand)).toList();
        if (operands.stream().allMatch(operand -> operand.size() == 1)) {
            return List.of(binder.bind(chain));
        }
        int size = operands.stream().anyMatch(List::isEmpty)
                ? 0
                : operands.stream().mapToInt(List::size).max().orElseThrow();
        return IntStream.range(0, size)
                .mapToObj(k -> operands.stream()
                        .map(operand -> first(Binder.numbers(operand.get(k % operand.size()), chain.text())))
                        .<Expr>map(number -> new Expr.Literal(number, false, number.toString()))
                        .toList())
                .map(numbers -> binder.bind(new Expr.Chain(numbers, chain.operators(), chain.text())))
                .toList();
    }

    private static List<Value> sequence(Arguments seq) {
        double from = seq.constant("from");
        double to = seq.constant("to");
        if (seq.has("by") && seq.has("length.out")) {
            throw seq.error("give 'by' or 'length.out', and not both.");
        }
        if (seq.has("length.out")) {
            return values(evenlySpaced(from, to, seq.whole("length.out", 2, MAX_SEQUENCE)));
        }
        return sequence(from, to, seq.has("by") ? seq.constant("by") : Math.copySign(1, to - from), seq.text());
    }

    private static List<Value> sequence(double from, double to, double step, String source) {
        double steps = Math.floor((to - from) / step + 1e-10);
        if (!(steps >= 0 && steps < MAX_SEQUENCE)) {
            throw new InvalidInputException("%s must give from 1 to %,d values.", source, MAX_SEQUENCE);
        }
        return values(IntStream.rangeClosed(0, (int) steps)
                .mapToDouble(i -> step > 0 ? Math.min(to, from + i * step) : Math.max(to, from + i * step))
                .toArray());
    }

    /** Rounded as R's {@code seq} rounds them. */
    static double[] evenlySpaced(double from, double to, int count) {
        double step = (to - from) / (count - 1);
        return IntStream.range(0, count)
                .mapToDouble(i -> i == count - 1 ? to : from + i * step)
                .toArray();
    }

    private static List<Value> values(double[] numbers) {
        return Arrays.stream(numbers)
                .<Value>mapToObj(number -> new Value.Numbers(Kind.NUMBER, frame -> new double[] {number}))
                .toList();
    }

    private static Frame oneRow() {
        Frame frame = new Frame(List.of());
        frame.setRows(1);
        return frame;
    }
}
