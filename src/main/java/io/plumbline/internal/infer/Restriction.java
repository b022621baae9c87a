package io.plumbline.internal.infer;

import io.plumbline.internal.design.Layout;
import java.util.List;

/**
 * A linear equation in the coefficients.
 *
 * @param weights over a block's constant and terms, as in {@link Estimates}
 */
public record Restriction(double[] weights, double value) {
    /** Parses equations such as {@code a = b; 2 * c = 1}, in the names of the model's terms. "= 0" may be left out. */
    public static List<Restriction> parse(String text, Layout layout) {
        return new RestrictionParser(text, layout).restrictions();
    }
}
