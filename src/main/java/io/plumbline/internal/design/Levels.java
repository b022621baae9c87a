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
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The levels of one absorbed factor, numbered from 0. */
public final class Levels implements Serializable {
    private static final long serialVersionUID = 1L;

    private final String name;
    private final Kind kind;
    private final LongIndex numbers = new LongIndex();
    private final List<String> labels = new ArrayList<>();
    private transient Map<String, Integer> positions = new HashMap<>();

    /** Where the levels are whole numbers with few gaps: one more than the level of each, from the lowest on. */
    private int @Nullable [] byNumber;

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

    /** The level of each of the first rows, or −1. One loop for all lets the processor wait for many at once. */
    int[] find(KeyReader.Keys keys, int rows) {
        int[] levels = new int[rows];
        double[] values = keys.numbers();
        int[] table = byNumber;
        if (values == null) {
            Arrays.setAll(levels, i -> positions.getOrDefault(requireNonNull(keys.labels())[i], -1));
        } else if (table == null) {
            Arrays.setAll(levels, i -> find(values[i]));
        } else {
            double lowest = number(0);
            for (int i = 0; i < rows; i++) {
                int at = (int) (values[i] - lowest);
                levels[i] = at >= 0 && at < table.length && at + lowest == values[i] ? table[at] - 1 : find(values[i]);
            }
        }
        return levels;
    }

    private int find(double value) {
        return Double.isFinite(value) ? numbers.find(bits(value)) : numbers.find(Double.doubleToLongBits(value));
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

    /** Some of these levels, in order. None may be added to them. */
    public Levels sorted(IntPredicate kept) {
        Levels sorted = new Levels(name, kind);
        IntStream levels = IntStream.range(0, size()).filter(kept);
        if (kind == Kind.TEXT) {
            levels.mapToObj(labels::get).sorted().forEach(sorted::add);
        } else {
            levels.mapToDouble(this::number)
                    .sorted()
                    .forEach(value -> sorted.numbers.add(Double.doubleToLongBits(value)));
            sorted.tabulate();
        }
        return sorted;
    }

    private void tabulate() {
        double range = size() == 0 ? Double.POSITIVE_INFINITY : number(size() - 1) - number(0);
        if (range < 4.0 * size() && IntStream.range(0, size()).allMatch(level -> number(level) % 1 == 0)) {
            int[] table = new int[(int) range + 1];
            IntStream.range(0, size()).forEach(level -> table[(int) (number(level) - number(0))] = level + 1);
            byNumber = table;
        }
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
