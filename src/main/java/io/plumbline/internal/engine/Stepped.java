package io.plumbline.internal.engine;

import java.io.Serializable;
import java.util.Optional;
import java.util.function.Function;

/** See {@link Pass#after}. */
record Stepped<J, I, S extends Serializable>(Pass.Step<J, I> step, Pass<I, S> pass) implements Pass<J, S> {
    @Override
    public Task<J, S> start(Partition partition) {
        Function<J, I> convert = step.open();
        Task<I, S> task = pass.start(partition);
        return new Task<>() {
            @Override
            public void add(J block) {
                task.add(convert.apply(block));
            }

            @Override
            public S finish() {
                return task.finish();
            }
        };
    }

    @Override
    public S merge(S first, S second) {
        return pass.merge(first, second);
    }

    @Override
    public long stateBytes() {
        return pass.stateBytes();
    }

    @Override
    public Optional<Pass<Total, S>> totals() {
        return pass.totals();
    }

    @Override
    public Optional<Pass<Total, S>> totalsInOrder(S soFar) {
        return pass.totalsInOrder(soFar);
    }
}
