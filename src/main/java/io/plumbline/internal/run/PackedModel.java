package io.plumbline.internal.run;

import io.plumbline.internal.design.Effects;
import io.plumbline.internal.engine.spark.Bytes;
import io.plumbline.internal.engine.spark.Wire;
import io.plumbline.internal.output.GroupModel;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * A {@link GroupModel} as bytes. They are under half the size of its JSON, whose digits take longer to print than a
 * small group takes to solve; so that is left to whoever reads the table of models.
 */
record PackedModel(byte[] bytes) implements Serializable {
    static PackedModel of(GroupModel model) {
        Wire out = new Wire();
        out.putAll(model.levels(), levels -> out.putAll(levels, out::putText));
        out.putAll(model.terms(), out::putInt);
        out.putAll(model.matrices().entrySet(), matrix -> {
            out.putText(matrix.getKey());
            out.putAll(matrix.getValue(), out::putDoubles);
        });
        Map<String, double[]> learned = Objects.requireNonNullElse(model.learned(), Map.of());
        out.putAll(learned.entrySet(), state -> {
            out.putText(state.getKey());
            out.putDoubles(state.getValue());
        });
        List<Effects.Factor> effects = Objects.requireNonNullElse(model.effects(), List.of());
        out.putAll(effects, factor -> out.putBytes(Bytes.of(factor)));
        return new PackedModel(out.written());
    }

    GroupModel unpack() {
        Wire in = new Wire(bytes);
        List<List<String>> levels = in.getAll(() -> in.getAll(in::getText));
        List<Integer> terms = in.getAll(in::getInt);
        Map<String, List<double[]>> matrices = new LinkedHashMap<>();
        for (int left = in.getInt(); left > 0; left--) {
            matrices.put(in.getText(), in.getAll(in::getDoubles));
        }
        Map<String, double[]> learned = new LinkedHashMap<>();
        for (int left = in.getInt(); left > 0; left--) {
            learned.put(in.getText(), in.getDoubles());
        }
        return new GroupModel(
                levels, terms, matrices, learned, in.getAll(() -> new Bytes<Effects.Factor>().read(in.getBytes())));
    }
}
