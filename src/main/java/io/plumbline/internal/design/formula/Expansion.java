package io.plumbline.internal.design.formula;

import io.plumbline.error.InvalidInputException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The algebra of terms (Wilkinson and Rogers, 1973). A term is a set of variables, and a side an ordered set of terms. */
final class Expansion {
    static final int MAX_TERMS = 20_000;

    /** Bounds the time spent on products that yield nothing new. */
    private static final long MAX_PRODUCTS = 3_000_000;

    private final List<String> dot;
    private final Function<Expr, String> identity;
    private final Map<String, Integer> indices = new HashMap<>();
    private final List<Expr> variables = new ArrayList<>();
    private boolean intercept = true;
    private long products;

    Expansion(List<String> dot, Function<Expr, String> identity) {
        this.dot = dot;
        this.identity = identity;
    }

    Terms expand(Formula formula) {
        List<Expr> offsets = new ArrayList<>();
        List<List<Integer>> terms = new ArrayList<>();
        String response = identity.apply(formula.response());
        for (BitSet term : terms(formula.predictors(), true)) {
            Expr first = variables.get(term.nextSetBit(0));
            if (term.stream().noneMatch(i -> isOffset(variables.get(i)))) {
                // R drops a response that is also a term.
                if (term.cardinality() > 1 || !identity.apply(first).equals(response)) {
                    terms.add(term.stream().boxed().toList());
                }
            } else if (term.cardinality() == 1 && first.children().size() == 1) {
                offsets.add(first.children().get(0));
            } else {
                throw new InvalidInputException(
                        "offset() takes one argument and stands alone, as in y ~ x + offset(z).");
            }
        }
        terms.sort(Comparator.comparingInt(List::size));
        return new Terms(List.copyOf(variables), List.copyOf(terms), intercept, List.copyOf(offsets));
    }

    private static boolean isOffset(Expr expr) {
        return expr instanceof Expr.Call call && call.function().equals("offset");
    }

    /** {@code adding} is false on the right of a minus, where 1 removes the intercept and 0 restores it. */
    private Set<BitSet> terms(Expr expr, boolean adding) {
        Set<BitSet> terms = new LinkedHashSet<>();
        if (expr instanceof Expr.Parenthesized parenthesized) {
            return terms(parenthesized.inner(), adding);
        } else if (expr instanceof Expr.Literal number && (number.value() == 0 || number.value() == 1)) {
            intercept = (number.value() == 1) == adding;
        } else if (expr instanceof Expr.Literal || expr instanceof Expr.Quoted) {
            throw new InvalidInputException(
                    "%s is not a term. Arithmetic goes inside I(), as in I(2 * x), and a column's name in `backticks`.",
                    expr.text());
        } else if (expr instanceof Expr.Dot) {
            dot.forEach(column -> add(terms, variable(new Expr.Name(column))));
        } else if (expr instanceof Expr.Unary sign && !sign.operator().equals("!")) {
            return combine(terms, sign.operator(), sign.operand(), adding);
        } else if (expr instanceof Expr.Chain chain && isAlgebra(chain)) {
            Set<BitSet> left = terms(chain.operands().get(0), adding);
            for (int i = 0; i < chain.operators().size(); i++) {
                left = combine(left, chain.operators().get(i), chain.operands().get(i + 1), adding);
            }
            return left;
        } else if (isOffset(expr) && !adding) {
            throw new InvalidInputException(
                    "R ignores a minus before %s. Put it inside, as in + offset(-z).", expr.text());
        } else {
            terms.add(variable(expr));
        }
        return terms;
    }

    private static boolean isAlgebra(Expr.Chain chain) {
        if (chain.operators().contains("|") || chain.operators().contains("||")) {
            throw new InvalidInputException(
                    "%s: random effects are not supported. Fixed effects go after the predictors, as in y ~ x | g, and before any instruments. For a logical or, use I().",
                    chain.text());
        }
        return Set.of("+", "-", "*", "/", ":", "^", "%in%").containsAll(chain.operators());
    }

    private Set<BitSet> combine(Set<BitSet> left, String operator, Expr operand, boolean adding) {
        if (operator.equals("^")) {
            return power(left, operand);
        }
        Set<BitSet> right = terms(operand, operator.equals("-") != adding);
        if (left.isEmpty() && !operator.equals("+")) {
            // In R, nothing crossed with anything is nothing.
            return left;
        }
        switch (operator) {
            case "+" -> addAll(left, right);
            case "-" -> right.forEach(left::remove);
            case "*" -> {
                Set<BitSet> interactions = interact(left, right);
                addAll(left, right);
                addAll(left, interactions);
            }
            case "/" -> addAll(left, interact(Set.of(union(left)), right));
            case "%in%" -> {
                return interact(left, Set.of(union(right)));
            }
            default -> {
                return interact(left, right);
            }
        }
        return left;
    }

    private Set<BitSet> power(Set<BitSet> base, Expr exponent) {
        if (!(exponent instanceof Expr.Literal number) || number.value() < 1 || number.value() % 1 != 0) {
            throw new InvalidInputException(
                    "Outside I(), ^ crosses terms and needs a whole number from 1, not %s. For a power, write I(x^%s).",
                    exponent.text(), exponent.text());
        }
        Set<BitSet> result = base;
        for (int order = 1; order < Math.min(number.value(), base.size() + 1); order++) {
            result = interact(base, result);
        }
        return result;
    }

    private Set<BitSet> interact(Set<BitSet> left, Set<BitSet> right) {
        products += (long) left.size() * right.size();
        if (products > MAX_PRODUCTS) {
            throw tooManyTerms();
        }
        Set<BitSet> terms = new LinkedHashSet<>();
        for (BitSet a : left) {
            for (BitSet b : right) {
                add(terms, union(List.of(a, b)));
            }
        }
        return terms;
    }

    private static BitSet union(Collection<BitSet> terms) {
        BitSet union = new BitSet();
        terms.forEach(union::or);
        return union;
    }

    private BitSet variable(Expr expr) {
        BitSet term = new BitSet();
        term.set(indices.computeIfAbsent(identity.apply(expr), key -> {
            variables.add(expr);
            return variables.size() - 1;
        }));
        return term;
    }

    private static void addAll(Set<BitSet> terms, Set<BitSet> more) {
        more.forEach(term -> add(terms, term));
    }

    private static void add(Set<BitSet> terms, BitSet term) {
        if (terms.add(term) && terms.size() > MAX_TERMS) {
            throw tooManyTerms();
        }
    }

    private static InvalidInputException tooManyTerms() {
        return new InvalidInputException(
                "The formula expands to more than %,d terms, which is the limit. Lower the power after ^, or cross fewer columns.",
                MAX_TERMS);
    }
}
