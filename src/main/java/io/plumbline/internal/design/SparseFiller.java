package io.plumbline.internal.design;

import io.plumbline.internal.numeric.Block;
import io.plumbline.internal.numeric.Matrix;
import io.plumbline.internal.numeric.SparseBlock;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Builds blocks in which factors, and vectors that are mostly zero, keep only their non-zeros. Which terms those are is
 * decided at the first rows, and then stays.
 */
public final class SparseFiller {
    /** A term with fewer columns for each value that a row has costs less as dense columns. */
    private static final int MIN_COLUMNS_PER_VALUE = 8;

    private final Layout layout;
    private final List<TermFiller> dense = new ArrayList<>();
    private final List<TermFiller> sparse = new ArrayList<>();
    private final int[] denseColumns;
    private final SparseBlock.Builder entries = new SparseBlock.Builder();
    private @Nullable Matrix block;

    SparseFiller(Layout layout, List<TermFiller> terms, ModelFrame first) {
        this.layout = layout;
        terms.forEach(term -> (isSparse(term, first) ? sparse : dense).add(term));
        denseColumns = Stream.of(
                        IntStream.of(0),
                        layout.responses(),
                        dense.stream().flatMapToInt(term -> IntStream.range(term.start(), term.start() + term.size())))
                .flatMapToInt(columns -> columns)
                .toArray();
    }

    /** A narrow term is not even counted: a wide design has hundreds of them. */
    private static boolean isSparse(TermFiller term, ModelFrame rows) {
        return term.size() >= MIN_COLUMNS_PER_VALUE && term.size() >= MIN_COLUMNS_PER_VALUE * term.valuesPerRow(rows);
    }

    public boolean hasSparseColumns() {
        return !sparse.isEmpty();
    }

    /** The block for some rows, which the next call overwrites. */
    public SparseBlock fill(ModelFrame rows, double @Nullable [] weights) {
        if (block == null) {
            block = Design.newBlock(denseColumns.length);
        }
        Design.fillConstantAndResponses(rows, block, 1);
        int next = 1 + layout.recipe().responses().size();
        for (TermFiller term : dense) {
            term.fill(rows, block, next);
            next += term.size();
        }
        sparse.forEach(term -> term.addEntries(rows, entries));
        return entries.build(new Block(block, rows.rows(), weights), denseColumns);
    }
}
