package io.plumbline.internal.run;

import io.plumbline.internal.design.Design;
import io.plumbline.internal.design.Evaluated;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.ModelFrame;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.Roles;
import io.plumbline.internal.design.Split;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.numeric.Block;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Sketch;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The main pass: reduces the training rows to a sketch for each fold. */
record SketchPass(Recipe recipe, Roles roles, Reduction reduction) implements Pass<Evaluated, Sketches> {
    @Override
    public Task<Evaluated, Sketches> start(Partition partition) {
        Function<Frame, @Nullable String[]> folds = roles.foldNames();
        Sketches sketches = Sketches.empty(recipe);
        return Task.of(sketches, block -> {
            add(block.design(), block.rows(), block.split(), folds.apply(block.frame()), sketches);
            sketches.counts().add(block.split());
        });
    }

    /**
     * Adds some rows of a frame.
     *
     * @param folds for each row of the frame
     */
    void add(Design design, ModelFrame rows, Split split, @Nullable String[] folds, Sketches sketches) {
        sketches.see(rows.codes());
        Map<String, ModelFrame> parts =
                roles.folds().exist() ? rows.by(folds) : rows.rows() == 0 ? Map.of() : Map.of("", rows);
        parts.forEach((fold, part) -> {
            Sketch sketch = sketches.of(fold, reduction, design.layout().width());
            if (reduction == Reduction.GRAM && design.sparse(rows).hasSparseColumns()) {
                sketch.add(design.sparse(rows).fill(part, split.weightsOf(part)));
            } else {
                sketch.add(new Block(design.fill(part), part.rows(), split.weightsOf(part)));
            }
        });
    }

    @Override
    public Sketches merge(Sketches first, Sketches second) {
        first.merge(second);
        return first;
    }

    @Override
    public long stateBytes() {
        return Sketch.bytes(new Layout(recipe).width()) * roles.folds().expected();
    }
}
