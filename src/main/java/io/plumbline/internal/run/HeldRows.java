package io.plumbline.internal.run;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.data.LocalFrames;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.LocalSource;
import io.plumbline.internal.engine.LocalTable;
import io.plumbline.internal.engine.RowTable;
import io.plumbline.table.Table;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A {@link RowTable} in this process, where there is one task and one attempt. */
final class HeldRows implements RowTable, RowTable.Part {
    private final LocalSource input;
    private @Nullable LocalTable table;

    HeldRows(LocalSource input) {
        this.input = input;
    }

    /** Empty if nothing has asked to write. */
    Optional<LocalTable> table() {
        return Optional.ofNullable(table);
    }

    @Override
    public Writer writer(List<Table.Column> results) {
        table = LocalTable.extending(input.columns(), results);
        return () -> this;
    }

    @Override
    public void write(Frame frame, int row, List<Object> results) {
        requireNonNull(table).add(((LocalFrames.Source) frame.source()).rows().get(row), results);
    }

    @Override
    public String finish() {
        return "";
    }

    @Override
    public void keep(List<String> parts) {}
}
