package io.plumbline.internal.engine;

import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;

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
     * What more than one pass will need.
     *
     * @param many whether there will be many passes, and not just two or three
     * @param withSource whether one of them needs each frame's {@link Frame#source()}
     */
    record Reuse(List<Field> fields, boolean many, boolean withSource) {}

    /**
     * A heap in which passes run.
     *
     * @param tasks how many run there at once
     * @param solves whether their result is solved there
     * @param setting what makes it larger
     */
    record Heap(String owner, long bytes, int tasks, boolean solves, String setting) implements Serializable {
        /** That of a process which does nothing else. */
        public static Heap own() {
            return new Heap(
                    "this process", Runtime.getRuntime().maxMemory(), 1, true, "PLUMB_MEMORY, or the JVM's -Xmx");
        }

        /** One task's share, in which it both reads and solves. */
        public Heap share() {
            return new Heap("each of the " + tasks + " tasks on " + owner, bytes / tasks, 1, true, setting);
        }
    }

    /** The input's own columns, as a result table would have them. */
    List<Table.Column> columns();

    Size size();

    /** The first is the one in which tasks run. */
    List<Heap> heaps();

    <S extends Serializable> S fold(Read read, Pass<Frame, S> pass);

    /** Empty if reading again is the cheaper way. It reads nothing yet. */
    Optional<Cache> cache(Reuse reuse);
}
