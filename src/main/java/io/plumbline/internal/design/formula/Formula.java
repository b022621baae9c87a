package io.plumbline.internal.design.formula;

import java.io.Serializable;
import java.util.List;

/** A parsed formula: the two sides of the tilde. */
public record Formula(Expr response, Expr predictors) implements Serializable {
    /** The arguments of {@code cbind}, or else the one response. */
    public List<Expr.Argument> responses() {
        return response instanceof Expr.Call call && call.function().equals("cbind")
                ? call.arguments()
                : List.of(new Expr.Argument(null, response));
    }

    /** This formula for the response of another, with the other's right side in place of each dot. */
    public Formula updating(Formula other) {
        return new Formula(other.response, substitute(predictors, other.predictors));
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
