package io.plumbline.internal.design.formula;

import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A parsed formula. In full it is {@code response ~ predictors | absorbed | instrumented ~ instruments}, as in fixest.
 *
 * @param absorbed factors whose effects are taken out and not coded as columns; or null
 * @param instrumented with {@code instruments}, the two sides of a first stage; or both null
 */
public record Formula(
        Expr response,
        Expr predictors,
        @Nullable Expr absorbed,
        @Nullable Expr instrumented,
        @Nullable Expr instruments)
        implements Serializable {

    /** The arguments of {@code cbind}, or else the one response. */
    public List<Expr.Argument> responses() {
        return response instanceof Expr.Call call && call.function().equals("cbind")
                ? call.arguments()
                : List.of(new Expr.Argument(null, response));
    }

    /** What follows the predictors. */
    public Stream<Expr> laterParts() {
        return Stream.of(absorbed, instrumented, instruments).filter(Objects::nonNull);
    }

    /** The response on the predictors and, if it is not null, on some more. */
    public Formula plus(@Nullable Expr more) {
        return on(
                more == null
                        ? predictors
                        : new Expr.Chain(
                                List.of(predictors, more), List.of("+"), predictors.text() + " + " + more.text()));
    }

    /** The response on another right side. */
    public Formula on(Expr side) {
        return new Formula(response, side, null, null, null);
    }

    /** This formula for the response of another, with the other's predictors in place of each dot. */
    public Formula updating(Formula other) {
        return other.on(substitute(predictors, other.predictors));
    }

    private static Expr substitute(Expr expr, Expr dot) {
        if (expr instanceof Expr.Chain chain) {
            List<Expr> operands = chain.operands().stream()
                    .map(operand -> substitute(operand, dot))
                    .toList();
            return new Expr.Chain(operands, chain.operators(), chain.text());
        }
        if (expr instanceof Expr.Parenthesized parenthesized) {
            return new Expr.Parenthesized(substitute(parenthesized.inner(), dot), parenthesized.text());
        }
        return expr instanceof Expr.Dot ? dot : expr;
    }
}
