package io.plumbline.internal.design;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.plumbline.internal.design.function.Labeller;
import io.plumbline.internal.engine.Kind;
import io.plumbline.internal.numeric.LongIndex;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The levels of one absorbed factor, numbered from 0. */
public final class Levels implements Serializable {
    private static final long serialVersionUID = 1L;

    private final String name;
    private final Kind kind;
    private final LongIndex numbers = new LongIndex();
    private final List<String> labels = new ArrayList<>();
    private transient Map<String, Integer> positions = new HashMap<>();

    public Levels(String name, Kind kind) {
        this.name = name;
        this.kind = kind;
    }

    public String name() {
        return name;
    }

    public int size() {
        return numbers.size() + labels.size();
    }

    public String label(int level) {
        return kind == Kind.TEXT ? labels.get(level) : Labeller.format(number(level), kind, name);
    }

    /** The level of a row, or −1. */
    int find(KeyReader.Keys keys, int row) {
        double[] values = keys.numbers();
        return values != null
                ? numbers.find(bits(values[row]))
                : positions.getOrDefault(requireNonNull(keys.labels())[row], -1);
    }

    /** The level of a row, which is the last if it is new. */
    public int add(KeyReader.Keys keys, int row) {
        double[] values = keys.numbers();
        return values != null
                ? numbers.add(bits(values[row]))
                : add(requireNonNull(requireNonNull(keys.labels())[row]));
    }

    /** The same for a level of another task's. */
    @CanIgnoreReturnValue
    public int add(Levels other, int level) {
        return kind == Kind.TEXT ? add(other.labels.get(level)) : numbers.add(other.numbers.key(level));
    }

    private int add(String label) {
        return positions.computeIfAbsent(label, absent -> {
            labels.add(label);
            return labels.size() - 1;
        });
    }

    /** Some of these levels, in order. */
    public Levels sorted(IntPredicate kept) {
        Levels sorted = new Levels(name, kind);
        IntStream levels = IntStream.range(0, size()).filter(kept);
        if (kind == Kind.TEXT) {
            levels.mapToObj(labels::get).sorted().forEach(sorted::add);
        } else {
            levels.mapToDouble(this::number)
                    .sorted()
                    .forEach(value -> sorted.numbers.add(Double.doubleToLongBits(value)));
        }
        return sorted;
    }

    private double number(int level) {
        return Double.longBitsToDouble(numbers.key(level));
    }

    /** Numbers with the same label are one level, as in R. */
    private long bits(double value) {
        return Double.doubleToRawLongBits(
                value == Math.rint(value) || kind != Kind.NUMBER
                        ? value + 0.0
                        : Double.parseDouble(Labeller.number(value)));
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        positions = new HashMap<>(2 * labels.size());
        labels.forEach(label -> positions.put(label, positions.size()));
    }
}
