package io.plumbline.internal.infer;

import io.plumbline.internal.design.Layout;
import java.util.List;

/**
 * A linear equation in the coefficients.
 *
 * @param weights over a block's constant and terms, as in {@link Estimates}
 * @param ofTerm whether it is one of those that set a whole term to 0, and so is left out if its column is aliased
 */
public record Restriction(double[] weights, double value, boolean ofTerm) {
    public Restriction(double[] weights, double value) {
        this(weights, value, false);
    }

    /** Parses equations such as {@code a = b; 2 * c = 1}, in the names of the model's terms. "= 0" may be left out. The name of a term with several columns stands for all of them. */
    public static List<Restriction> parse(String text, Layout layout) {
        return new RestrictionParser(text, layout).restrictions();
    }
}
