package io.plumbline.fit;

import io.plumbline.design.Design;
import io.plumbline.design.Layout;
import io.plumbline.design.ModelFrame;
import io.plumbline.design.Recipe;
import io.plumbline.engine.Partition;
import io.plumbline.engine.Pass;
import io.plumbline.frame.Frame;
import io.plumbline.rows.Evaluated;
import io.plumbline.rows.Roles;
import io.plumbline.rows.Split;
import io.plumbline.sketch.Block;
import io.plumbline.sketch.Reduction;
import io.plumbline.sketch.Sketch;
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
