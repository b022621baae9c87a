package io.plumbline.internal.engine;

import java.io.Serializable;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * One mergeable computation over blocks of rows. It is immutable: all that changes is in its tasks.
 *
 * @param <I> a block, which is valid only until the next one is read
 * @param <S> the state of some blocks, whose size must not depend on the number of rows
 */
public interface Pass<I, S extends Serializable> extends Serializable {
    /** The work on one partition. */
    interface Task<I, S> {
        void add(I block);

        S finish();

        /** A task whose state is there from the start, and changes in place. */
        static <I, S> Task<I, S> of(S state, Consumer<I> add) {
            return new Task<>() {
                @Override
                public void add(I block) {
                    add.accept(block);
                }

                @Override
                public S finish() {
                    return state;
                }
            };
        }
    }

    /** Turns one kind of block into another, with a function of its own for each task. */
    interface Step<J, I> extends Serializable {
        Function<J, I> open();
    }

    Task<I, S> start(Partition partition);

    /** The state of both, in this order. It may be the first one, changed. */
    S merge(S first, S second);

    /** About the size of a state, which decides how many are merged in one place. */
    default long stateBytes() {
        return 1 << 10;
    }

    /** For a pass that adds to {@link Partition#sum}: what to do with each key's total. Its states merge with these. */
    default Optional<Pass<Total, S>> totals() {
        return Optional.empty();
    }

    /** Given the state after {@link #totals}: what to do with the same totals once more, in the order of their keys. */
    default Optional<Pass<Total, S>> totalsInOrder(S soFar) {
        return Optional.empty();
    }

    /** This pass over the blocks that a step makes. */
    default <J> Pass<J, S> after(Step<J, I> step) {
        return new Stepped<>(step, this);
    }
}
