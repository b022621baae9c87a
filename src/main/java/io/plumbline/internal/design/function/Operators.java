package io.plumbline.internal.design.function;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.design.formula.Expr;
import io.plumbline.internal.engine.Kind;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** R's arithmetic, comparison and logic. A missing operand gives a missing result, unless R says otherwise. */
final class Operators {
    private Operators() {}

    static Value unary(String operator, Value.Numbers x) {
        return switch (operator) {
            case "!" -> Mathematics.map(Kind.LOGICAL, x, a -> Double.isNaN(a) ? a : truth(a == 0));
            case "-" -> Mathematics.map(Kind.NUMBER, x, a -> -a);
            default -> Mathematics.map(Kind.NUMBER, x, a -> a);
        };
    }

    static Value chain(Binder binder, Expr.Chain chain) {
        Expr first = chain.operands().get(0);
        Value left = binder.bind(first);
        for (int i = 0; i < chain.operators().size(); i++) {
            String operator = chain.operators().get(i);
            Expr operand = chain.operands().get(i + 1);
            left = switch (operator) {
                case "%in%" -> in(binder, left, first, operand);
                case "<", "<=", ">", ">=", "==", "!=" -> compare(operator, left, first, binder.bind(operand), operand);
                default -> arithmetic(operator, Binder.numbers(left, first.text()), binder.numbers(operand), chain);
            };
        }
        return left;
    }

    private static Value arithmetic(String operator, Value.Numbers x, Value.Numbers y, Expr source) {
        if (operator.matches("[-+]") && isTime(x.kind()) && isTime(y.kind()) && x.kind() != y.kind()) {
            throw new InvalidInputException(
                    "%s mixes days and seconds. Convert the timestamp with as.Date().", source.text());
        }
        return switch (operator) {
            case "+" -> loop(isTime(x.kind()) ? x.kind() : isTime(y.kind()) ? y.kind() : Kind.NUMBER, '+', x, y);
            case "-" -> loop(isTime(x.kind()) && !isTime(y.kind()) ? x.kind() : Kind.NUMBER, '-', x, y);
            case "*", "/", "^" -> loop(Kind.NUMBER, operator.charAt(0), x, y);
            case "%%" -> Mathematics.zip(Kind.NUMBER, x, y, Operators::modulo);
            case "%/%" -> Mathematics.zip(Kind.NUMBER, x, y, Operators::quotient);
            case "&" -> Mathematics.zip(Kind.LOGICAL, x, y, (a, b) -> a == 0 || b == 0 ? 0 : unlessMissing(a, b, true));
            case "|" ->
                Mathematics.zip(
                        Kind.LOGICAL,
                        x,
                        y,
                        (a, b) -> Math.abs(a) > 0 || Math.abs(b) > 0 ? 1 : unlessMissing(a, b, false));
            default ->
                throw new InvalidInputException(
                        "%s: the operator %s cannot be used here. Inside a function there are + - * / ^ %%%% %%/%% %%in%% & | and comparisons.",
                        source.text(), operator);
        };
    }

    /** The common operators, in a loop that makes no call through an interface. */
    private static Value loop(Kind kind, char operator, Value.Numbers x, Value.Numbers y) {
        return new Value.Numbers(kind, frame -> {
            double[] a = x.values().apply(frame);
            double[] b = y.values().apply(frame);
            double[] result = new double[frame.rows()];
            for (int i = 0; i < result.length; i++) {
                result[i] = switch (operator) {
                    case '+' -> a[i] + b[i];
                    case '-' -> a[i] - b[i];
                    case '*' -> a[i] * b[i];
                    case '/' -> a[i] / b[i];
                    default -> power(a[i], b[i]);
                };
            }
            return result;
        });
    }

    static double power(double base, double exponent) {
        return exponent == 2 ? base * base : base == 1 ? 1 : Math.pow(base, exponent);
    }

    /** Takes the divisor's sign, where Java's remainder takes the dividend's. */
    static double modulo(double a, double b) {
        double remainder = a % b;
        return remainder != 0 && (remainder < 0) != (b < 0) ? remainder + b : remainder;
    }

    private static double quotient(double a, double b) {
        return b == 0 || Double.isInfinite(a) ? a / b : Math.rint((a - modulo(a, b)) / b);
    }

    private static Value compare(String operator, Value left, Expr leftSource, Value right, Expr rightSource) {
        IntPredicate holds =
                switch (operator) {
                    case "<" -> order -> order < 0;
                    case "<=" -> order -> order <= 0;
                    case ">" -> order -> order > 0;
                    case ">=" -> order -> order >= 0;
                    case "==" -> order -> order == 0;
                    default -> order -> order != 0;
                };
        Value x = Calendar.asTimeOf(right, left, leftSource);
        Value y = Calendar.asTimeOf(left, right, rightSource);
        if (x instanceof Value.Labels || y instanceof Value.Labels) {
            Value.Labels a = Binder.labels(x, leftSource.text());
            Value.Labels b = Binder.labels(y, rightSource.text());
            boolean equality = operator.equals("==") || operator.equals("!=");
            if (!equality && !(isPlainText(x) && isPlainText(y))) {
                throw new InvalidInputException(
                        "%s %s %s: only two numbers or two texts have an order. Convert one with as.numeric(), or give it scores.",
                        leftSource.text(), operator, rightSource.text());
            }
            return compareLabels(a, b, equality ? String::compareTo : Labeller.BY_CODE_POINT, holds);
        }
        Value.Numbers a = Binder.numbers(x, leftSource.text());
        Value.Numbers b = Binder.numbers(y, rightSource.text());
        return Mathematics.zip(
                Kind.LOGICAL, a, b, (u, v) -> unlessMissing(u, v, holds.test(u < v ? -1 : u > v ? 1 : 0)));
    }

    private static boolean isPlainText(Value value) {
        return value instanceof Value.Labels text
                && !text.numeric()
                && text.coding().equals(FactorOptions.DEFAULT);
    }

    private static Value compareLabels(Value.Labels x, Value.Labels y, Comparator<String> order, IntPredicate holds) {
        return new Value.Numbers(Kind.LOGICAL, frame -> {
            @Nullable String[] a = x.labels().apply(frame);
            @Nullable String[] b = y.labels().apply(frame);
            double[] result = new double[frame.rows()];
            for (int i = 0; i < result.length; i++) {
                result[i] = a[i] == null || b[i] == null ? Double.NaN : truth(holds.test(order.compare(a[i], b[i])));
            }
            return result;
        });
    }

    /** As in R, a missing value is simply not in the set. */
    private static Value in(Binder binder, Value left, Expr source, Expr set) {
        List<Value> elements = Constants.known(binder, set);
        if (left instanceof Value.Numbers x && elements.stream().allMatch(Value.Numbers.class::isInstance)) {
            double[] sorted = elements.stream()
                    .mapToDouble(e -> Constants.first((Value.Numbers) e) + 0.0)
                    .sorted()
                    .toArray();
            return Mathematics.map(Kind.LOGICAL, x, a -> truth(Arrays.binarySearch(sorted, a + 0.0) >= 0));
        }
        Set<String> members = new HashSet<>(Constants.texts(binder, set));
        return Conversions.mapLabels(
                Kind.LOGICAL, Binder.labels(left, source.text()), 0, label -> truth(members.contains(label)));
    }

    static Value ifElse(Arguments arguments) {
        arguments.match("test", "yes", "no");
        Value.Numbers test = arguments.numbers("test");
        Value yes = arguments.value("yes");
        Value no = arguments.value("no");
        if (yes instanceof Value.Labels || no instanceof Value.Labels) {
            Value.Labels a = Binder.labels(yes, arguments.text());
            Value.Labels b = Binder.labels(no, arguments.text());
            return new Value.Labels(frame -> {
                double[] choice = test.values().apply(frame);
                @Nullable String[] first = a.labels().apply(frame);
                @Nullable String[] second = b.labels().apply(frame);
                @Nullable String[] result = new String[frame.rows()];
                for (int i = 0; i < result.length; i++) {
                    result[i] = Double.isNaN(choice[i]) ? null : choice[i] != 0 ? first[i] : second[i];
                }
                return result;
            });
        }
        Value.Numbers a = Binder.numbers(yes, arguments.text());
        Value.Numbers b = Binder.numbers(no, arguments.text());
        return new Value.Numbers(
                a.kind() == Kind.LOGICAL && b.kind() == Kind.LOGICAL ? Kind.LOGICAL : Kind.NUMBER, frame -> {
                    double[] choice = test.values().apply(frame);
                    double[] first = a.values().apply(frame);
                    double[] second = b.values().apply(frame);
                    double[] result = new double[frame.rows()];
                    Arrays.setAll(
                            result, i -> Double.isNaN(choice[i]) ? Double.NaN : choice[i] != 0 ? first[i] : second[i]);
                    return result;
                });
    }

    static boolean isTime(Kind kind) {
        return kind == Kind.DATE || kind == Kind.TIMESTAMP;
    }

    static double truth(boolean value) {
        return value ? 1 : 0;
    }

    private static double unlessMissing(double a, double b, boolean value) {
        return Double.isNaN(a) || Double.isNaN(b) ? Double.NaN : truth(value);
    }
}
