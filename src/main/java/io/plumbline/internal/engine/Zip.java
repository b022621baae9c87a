package io.plumbline.internal.engine;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Several passes that share one read. */
public record Zip<I>(List<Pass<I, ?>> passes) implements Pass<I, Zip.States> {
    /** The state of each pass. Those of totals have none for a pass that sums nothing. */
    public record States(List<@Nullable Serializable> all) implements Serializable {}

    /** What one of the passes found. */
    @SuppressWarnings("unchecked") // That pass made the state at its position.
    public <S extends Serializable> S stateOf(Pass<I, S> pass, States states) {
        int position = IntStream.range(0, passes.size())
                .filter(k -> passes.get(k) == pass)
                .findFirst()
                .orElseThrow();
        return (S) requireNonNull(states.all.get(position));
    }

    @Override
    public Task<I, States> start(Partition partition) {
        List<Task<I, ? extends Serializable>> tasks = new ArrayList<>();
        for (Pass<I, ?> pass : passes) {
            tasks.add(pass.start(partition.under(letter(tasks.size()))));
        }
        return new Task<>() {
            @Override
            public void add(I block) {
                tasks.forEach(task -> task.add(block));
            }

            @Override
            public States finish() {
                List<@Nullable Serializable> states = new ArrayList<>();
                tasks.forEach(task -> states.add(task.finish()));
                return new States(states);
            }
        };
    }

    @Override
    public States merge(States first, States second) {
        for (int k = 0; k < passes.size(); k++) {
            Serializable one = first.all.get(k);
            Serializable other = second.all.get(k);
            first.all.set(k, one == null ? other : other == null ? one : merge(passes.get(k), one, other));
        }
        return first;
    }

    @SuppressWarnings("unchecked") // That pass made both.
    private static <S extends Serializable> S merge(Pass<?, S> pass, Serializable first, Serializable second) {
        return pass.merge((S) first, (S) second);
    }

    @Override
    public long stateBytes() {
        return passes.stream().mapToLong(Pass::stateBytes).sum();
    }

    @Override
    public Optional<Pass<Total, States>> totals() {
        return zipped(k -> passes.get(k).totals());
    }

    @Override
    public Optional<Pass<Total, States>> totalsInOrder(States soFar) {
        return zipped(k -> inOrder(passes.get(k), soFar));
    }

    private <S extends Serializable> Optional<Pass<Total, S>> inOrder(Pass<I, S> pass, States soFar) {
        return pass.totalsInOrder(stateOf(pass, soFar));
    }

    private Optional<Pass<Total, States>> zipped(IntFunction<Optional<? extends Pass<Total, ?>>> ofPass) {
        Map<Integer, Pass<Total, ?>> parts = new HashMap<>();
        IntStream.range(0, passes.size()).forEach(k -> ofPass.apply(k).ifPresent(part -> parts.put(k, part)));
        return parts.isEmpty() ? Optional.empty() : Optional.of(new Totals(this, parts));
    }

    private static char letter(int position) {
        return (char) ('a' + position);
    }

    /** Hands each total to the pass whose letter its key starts with, if that is among the parts. */
    private record Totals(Zip<?> zip, Map<Integer, Pass<Total, ?>> parts) implements Pass<Total, States> {
        @Override
        public Task<Total, States> start(Partition partition) {
            Map<Character, Task<Total, ? extends Serializable>> tasks = new HashMap<>();
            parts.forEach((k, part) -> tasks.put(letter(k), part.start(partition)));
            return new Task<>() {
                @Override
                public void add(Total total) {
                    Task<Total, ?> task = tasks.get(total.key().charAt(0));
                    if (task != null) {
                        task.add(new Total(total.key().substring(1), total.sum()));
                    }
                }

                @Override
                public States finish() {
                    List<@Nullable Serializable> states = new ArrayList<>(Collections.nCopies(zip.passes.size(), null));
                    tasks.forEach((letter, task) -> states.set(letter - letter(0), task.finish()));
                    return new States(states);
                }
            };
        }

        @Override
        public States merge(States first, States second) {
            return zip.merge(first, second);
        }
    }
}
