package io.plumbline.internal.design.function;

import io.plumbline.internal.numeric.Moments;
import io.plumbline.internal.numeric.Tally;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** How far a transform has come in learning from the data. Asking, in place of reading, lets all transforms share each pass. */
public sealed interface Progress {
    record Learned(double[] state) implements Progress {}

    /** Asks that the tallies be filled from the transform's argument, and then says what comes next. */
    record Ask(List<? extends Tally> tallies, Supplier<Progress> next) implements Progress {}

    /** Asks for the moments of a variable. Learning refuses one that has no values. */
    static Progress moments(Function<Moments, Progress> next) {
        Moments moments = new Moments();
        return new Ask(List.of(moments), () -> next.apply(moments));
    }
}
