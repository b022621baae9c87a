package io.plumbline.internal.design;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.design.formula.Parser;
import io.plumbline.internal.design.function.Binder;
import io.plumbline.internal.design.function.Labeller;
import io.plumbline.internal.design.function.Value;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads which level of an absorbed factor each row has. A single number stays one, and costs no text. For one thread. */
public final class KeyReader {
    /** The keys of a frame's rows: either numbers or labels. */
    public record Keys(
            double @Nullable [] numbers, @Nullable String @Nullable [] labels) {
        /** The same for the same key, in any task. */
        public long hash(int row) {
            return numbers != null
                    ? Double.doubleToRawLongBits(numbers[row])
                    : Objects.hashCode(requireNonNull(labels)[row]);
        }

        public boolean isMissing(int row) {
            return numbers != null ? Double.isNaN(numbers[row]) : requireNonNull(labels)[row] == null;
        }
    }

    private final String name;
    private final Kind kind;
    private final Function<Frame, Keys> keys;

    private KeyReader(List<String> parts, Binder binder) {
        name = String.join(":", parts);
        List<Value> values =
                parts.stream().map(Parser::expression).map(binder::bind).toList();
        if (values.size() == 1 && values.get(0) instanceof Value.Numbers numbers) {
            kind = numbers.kind();
            keys = frame -> new Keys(numbers.values().apply(frame), null);
        } else {
            kind = Kind.TEXT;
            List<Value.Labels> labels =
                    values.stream().map(value -> Binder.labels(value, name)).toList();
            keys = frame ->
                    new Keys(null, labels.size() == 1 ? labels.get(0).labels().apply(frame) : joined(labels, frame));
        }
    }

    /** One for each of a recipe's absorbed factors. */
    public static List<KeyReader> of(Recipe recipe, Binder binder) {
        return recipe.absorbed().stream()
                .map(parts -> new KeyReader(parts, binder))
                .toList();
    }

    /** A colon inside a part gets a backslash, so that no two combinations look alike. */
    private static @Nullable String[] joined(List<Value.Labels> parts, Frame frame) {
        @Nullable String[] joined = new String[frame.rows()];
        for (int k = 0; k < parts.size(); k++) {
            @Nullable String[] labels = parts.get(k).labels().apply(frame);
            for (int i = 0; i < joined.length; i++) {
                String label = labels[i];
                joined[i] = label == null || (k > 0 && joined[i] == null)
                        ? null
                        : (k > 0 ? joined[i] + ":" : "")
                                + label.replace("\\", "\\\\").replace(":", "\\:");
            }
        }
        return joined;
    }

    public String name() {
        return name;
    }

    /** That of the keys. */
    public Kind kind() {
        return kind;
    }

    public Keys read(Frame frame) {
        return keys.apply(frame);
    }

    /** A row's level, as the table of effects has it. */
    public @Nullable String label(Keys all, int row) {
        double[] numbers = all.numbers;
        if (numbers == null) {
            return requireNonNull(all.labels)[row];
        }
        double number = numbers[row];
        if (Double.isNaN(number)) {
            return null;
        }
        // Training reads keys this large as text, so as a number it is no level.
        return Math.abs(number) < 0x1p53 ? Labeller.format(number, kind, name) : Double.toString(number);
    }
}
