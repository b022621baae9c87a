package io.plumbline.internal.run;

import io.plumbline.internal.engine.Derived;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import io.plumbline.internal.engine.Positions;
import io.plumbline.internal.engine.spark.ByKey;
import io.plumbline.internal.engine.spark.Iterators;
import io.plumbline.internal.engine.spark.Wire;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Held-out rows on their way to the task that fits their group from a state. A message starts with the number of its
 * rows, so one that starts with 0 is free to hold something else.
 *
 * @param heldOut the field that is true for them
 */
record TestRows(List<Field> fields, Field heldOut) implements Serializable {
    /** One message for each group that has some in a frame. */
    Iterator<ByKey.Partial> messages(Frame frame) {
        double[] flags = frame.numbers(heldOut.name());
        @Nullable String[] groups = frame.texts(Derived.Group.FIELD.name());
        Map<String, int[]> byGroup = Positions.by(
                frame.rows(),
                row -> flags[row] > 0
                        ? Objects.requireNonNullElse(groups[row], KeyedSketches.NO_KEY)
                        : KeyedSketches.NO_KEY);
        byGroup.remove(KeyedSketches.NO_KEY);
        return Iterators.map(
                byGroup.entrySet().iterator(),
                group -> new ByKey.Partial(group.getKey(), encode(frame, group.getValue())));
    }

    private byte[] encode(Frame frame, int[] rows) {
        Wire out = new Wire();
        out.putInt(rows.length);
        for (Field field : fields) {
            if (field.kind() == Kind.TEXT) {
                @Nullable String[] texts = frame.texts(field.name());
                for (int row : rows) {
                    String text = texts[row];
                    out.putBoolean(text != null);
                    if (text != null) {
                        out.putText(text);
                    }
                }
            } else {
                for (double[] column : frame.vectors(field.name())) {
                    for (int row : rows) {
                        out.putDouble(column[row]);
                    }
                }
            }
        }
        return out.written();
    }

    /** Fills a frame from the messages again and again, and hands it on each time. */
    void read(Iterator<byte[]> messages, Frame frame, Consumer<Frame> consumer) {
        frame.setRows(0);
        while (messages.hasNext()) {
            Wire in = new Wire(messages.next());
            int rows = in.getInt();
            if (frame.rows() + rows > Frame.CAPACITY) {
                consumer.accept(frame);
                frame.setRows(0);
            }
            decode(in, frame, frame.rows(), frame.rows() + rows);
        }
        if (frame.rows() > 0) {
            consumer.accept(frame);
        }
    }

    private void decode(Wire in, Frame frame, int from, int to) {
        for (Field field : fields) {
            if (field.kind() == Kind.TEXT) {
                @Nullable String[] texts = frame.texts(field.name());
                for (int row = from; row < to; row++) {
                    texts[row] = in.getBoolean() ? in.getText() : null;
                }
            } else {
                for (double[] column : frame.vectors(field.name())) {
                    for (int row = from; row < to; row++) {
                        column[row] = in.getDouble();
                    }
                }
            }
        }
        frame.setRows(to);
    }
}
