package io.plumbline.variable;

import io.plumbline.tally.Moments;
import io.plumbline.tally.Tally;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** Where a transform stands in learning. Asking, in place of reading, lets all transforms share each pass. */
public sealed interface Lesson {
    record Learned(double[] state) implements Lesson {}

    /** Asks that the tallies be filled from the transform's argument, and then says what comes next. */
    record Ask(List<? extends Tally> tallies, Supplier<Lesson> next) implements Lesson {}

    /** Asks for the moments of a variable. Learning refuses one that has no values. */
    static Lesson moments(Function<Moments, Lesson> next) {
        Moments moments = new Moments();
        return new Ask(List.of(moments), () -> next.apply(moments));
    }
}
