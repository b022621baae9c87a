package io.plumbline.internal.engine;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
        return passes.stream().anyMatch(pass -> pass.totals().isPresent())
                ? Optional.of(new Totals(this))
                : Optional.empty();
    }

    private static char letter(int position) {
        return (char) ('a' + position);
    }

    /** Hands each total to the pass whose letter its key starts with. */
    private record Totals(Zip<?> zip) implements Pass<Total, States> {
        @Override
        public Task<Total, States> start(Partition partition) {
            Map<Character, Task<Total, ? extends Serializable>> tasks = new HashMap<>();
            for (int k = 0; k < zip.passes.size(); k++) {
                char letter = letter(k);
                zip.passes.get(k).totals().ifPresent(totals -> tasks.put(letter, totals.start(partition)));
            }
            return new Task<>() {
                @Override
                public void add(Total total) {
                    requireNonNull(tasks.get(total.key().charAt(0)))
                            .add(new Total(total.key().substring(1), total.sum()));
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
