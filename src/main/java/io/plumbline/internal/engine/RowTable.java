package io.plumbline.internal.engine;

import io.plumbline.table.Table;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;

/** A table with some results beside each row of the input, which tasks write while they do other work. */
public interface RowTable {
    /** What tasks are sent. */
    interface Writer extends Serializable {
        Part open();
    }

    /** What one attempt at a task writes. */
    interface Part {
        /** Writes a row of the frame's source and its results: text, or doubles in which NaN means null. */
        void write(Frame frame, int row, List<Object> results);

        /** Returns a name for {@link #keep}. */
        String finish();
    }

    Writer writer(List<Table.Column> results) throws IOException;

    /** Completes the table from these parts, and drops those of any other attempts. */
    void keep(List<String> parts) throws IOException;
}
