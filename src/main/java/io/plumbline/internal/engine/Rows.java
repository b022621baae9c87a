package io.plumbline.internal.engine;

import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.List;

/** Where frames of rows come from. Every read gives the same rows, in the same partitions and order. */
public interface Rows {
    /** How much has to be read to get at the rows. */
    enum Size {
        SMALL,
        LARGE,
        UNKNOWN;

        /** {@link Long#MAX_VALUE} or more is Spark's way to say that it does not know. */
        public static Size of(double bytes) {
            return bytes <= 16 << 20 ? SMALL : bytes < (double) Long.MAX_VALUE ? LARGE : UNKNOWN;
        }
    }

    /**
     * What a pass needs.
     *
     * @param purpose for operators, as in "reducing the design"
     * @param withSource whether each frame must have its {@link Frame#source()}
     */
    record Read(String purpose, List<Field> fields, boolean withSource) implements Serializable {}

    /**
     * A heap in which passes run.
     *
     * @param tasks how many run there at once
     * @param solves whether their result is solved there
     * @param setting what makes it larger
     */
    record Heap(String owner, long bytes, int tasks, boolean solves, String setting) {}

    /** The input's own columns, as a result table would have them. */
    List<Table.Column> columns();

    Size size();

    List<Heap> heaps();

    <S extends Serializable> S fold(Read read, Pass<Frame, S> pass);
}
