package io.plumbline.internal.design.formula;

import java.util.List;
import java.util.function.Function;

/**
 * The right side of a formula, expanded as R's {@code terms} does it.
 *
 * @param variables the expressions that terms multiply together, in order of first mention
 * @param terms each term's variables, as ascending indices; main effects come first, then pairs, and so on
 * @param offsets the arguments of {@code offset()}
 */
public record Terms(List<Expr> variables, List<List<Integer>> terms, boolean intercept, List<Expr> offsets) {
    /**
     * Expands a formula.
     *
     * @param dot the columns that {@code .} stands for
     * @param identity gives equal text for expressions that are the same variable
     */
    public static Terms of(Formula formula, List<String> dot, Function<Expr, String> identity) {
        return new Expansion(dot, identity).expand(formula);
    }
}
