package io.plumbline.internal.design.function;

import io.plumbline.internal.engine.Kind;
import io.plumbline.internal.numeric.Moments;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.apache.spark.sql.functions;

/** {@code mean(x)} and its kin, as in {@code I(x - mean(x))}: of the training rows, and frozen. The state is the value. */
record Statistic(String call, ToDoubleFunction<Moments> statistic) implements Transform {
    static void register(Map<String, Function<Arguments, Value>> functions) {
        BiConsumer<String, ToDoubleFunction<Moments>> add = (name, statistic) -> functions.put(
                name, arguments -> arguments.match("x", "na.rm").learning(new Statistic(arguments.text(), statistic)));
        add.accept("mean", Moments::mean);
        add.accept("sd", x -> Math.sqrt(x.sumOfSquares(x.mean()) / (x.count() - 1)));
        add.accept("min", Moments::min);
        add.accept("max", Moments::max);
    }

    @Override
    public List<String> suffixes() {
        return Expander.numbered(1);
    }

    @Override
    public Progress progress() {
        return Progress.moments(x -> new Progress.Learned(new double[] {statistic.applyAsDouble(x)}));
    }

    /** The same in every row, even one in which x is missing. */
    @Override
    public Expander replay(double[] state) {
        return new Expander() {
            @Override
            public void expand(double x, double[] row) {
                row[0] = state[0];
            }

            @Override
            public Value.Basis over(Value.Numbers x, List<String> suffixes) {
                return Expander.super.over(Binder.repeat(Kind.NUMBER, 0), suffixes);
            }
        };
    }
}
