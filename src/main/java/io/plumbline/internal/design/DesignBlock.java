package io.plumbline.internal.design;

import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.Block;
import io.plumbline.internal.numeric.Matrix;
import io.plumbline.internal.numeric.Sketch;
import io.plumbline.internal.numeric.SparseBlock;
import org.jspecify.annotations.Nullable;

/** The design of one frame's training rows, for an estimator that brings its own response and weights. */
public final class DesignBlock {
    private final Matrix dense;
    private final ModelFrame frame;
    private final int rows;
    private final int response;
    private final @Nullable SparseBlock sparse;

    /** It is valid until the next block of the task is made. Only a Gram sketch takes a sparse one. */
    public DesignBlock(Evaluated block, boolean mayBeSparse) {
        Design design = block.design();
        frame = block.rows();
        rows = frame.rows();
        sparse = mayBeSparse && design.sparse(block.rows()).hasSparseColumns()
                ? design.sparse(block.rows()).fill(block.rows(), null)
                : null;
        dense = sparse == null ? design.fill(block.rows()) : sparse.dense().matrix();
        response = sparse == null ? design.layout().firstResponse() : 1;
    }

    public ModelFrame rows() {
        return frame;
    }

    /** For each row, Σ coefficient × (x − shift) over the constant and the terms. */
    public double[] times(double[] coefficients, double[] shift) {
        double[] sums = new double[rows];
        double[] unapplied = shift.clone();
        double[] data = dense.data();
        for (int k = 0; k < dense.columns(); k++) {
            int j = sparse == null ? k : sparse.denseColumns()[k];
            if (j >= coefficients.length || coefficients[j] == 0) {
                continue;
            }
            if (shift[j] == 0) {
                Blas.axpy(rows, coefficients[j], data, dense.offset(k), sums, 0);
            } else {
                for (int i = 0, from = dense.offset(k); i < rows; i++) {
                    sums[i] += coefficients[j] * (data[from + i] - shift[j]);
                }
                unapplied[j] = 0;
            }
        }
        if (sparse != null) {
            double constant = Blas.dot(unapplied, coefficients);
            for (int i = 0; i < rows; i++) {
                sums[i] -= constant;
                for (int e = sparse.rowStarts()[i]; e < sparse.rowStarts()[i + 1]; e++) {
                    sums[i] += sparse.values()[e] * coefficients[sparse.columns()[e]];
                }
            }
        }
        return sums;
    }

    /** The dense columns, with another response. The design must have one, and no auxiliary terms. */
    public Block with(double[] responses, double[] weights) {
        System.arraycopy(responses, 0, dense.data(), dense.offset(response), rows);
        return new Block(dense, rows, weights);
    }

    /** Adds the rows to a sketch, which destroys them. The block is that of {@link #with}. */
    public void addTo(Sketch sketch, Block weighted) {
        if (sparse == null) {
            sketch.add(weighted);
        } else {
            sketch.add(new SparseBlock(
                    weighted, sparse.denseColumns(), sparse.rowStarts(), sparse.columns(), sparse.values()));
        }
    }
}
