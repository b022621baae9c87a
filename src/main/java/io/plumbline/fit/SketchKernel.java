package io.plumbline.fit;

import io.plumbline.design.Design;
import io.plumbline.design.ModelFrame;
import io.plumbline.design.Recipe;
import io.plumbline.frame.Frame;
import io.plumbline.pass.Kernel;
import io.plumbline.rows.Roles;
import io.plumbline.rows.Split;
import io.plumbline.sketch.Block;
import io.plumbline.sketch.Reduction;
import io.plumbline.sketch.Sketch;
import io.plumbline.variable.UnseenLevels;
import java.util.Iterator;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The main pass: reduces the training rows to a sketch for each fold. */
record SketchKernel(Recipe recipe, Roles roles, Reduction reduction) implements Kernel<Frame, Sketches> {
    @Override
    public Sketches scan(Iterator<Frame> frames) {
        Design design = new Design(recipe, UnseenLevels.IN_TRAINING);
        Function<Frame, @Nullable String[]> folds = roles.folds();
        Sketches sketches = Sketches.empty(recipe);
        frames.forEachRemaining(frame -> {
            Split split = roles.split(frame);
            add(design, design.evaluate(frame, split.training()), split, folds.apply(frame), sketches);
            sketches.counts().add(split);
        });
        return sketches;
    }

    /**
     * Adds some rows of a frame.
     *
     * @param folds for each row of the frame
     */
    void add(Design design, ModelFrame rows, Split split, @Nullable String[] folds, Sketches sketches) {
        sketches.see(rows.codes());
        Map<String, ModelFrame> parts =
                roles.hasFolds() ? rows.by(folds) : rows.rows() == 0 ? Map.of() : Map.of("", rows);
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
}
