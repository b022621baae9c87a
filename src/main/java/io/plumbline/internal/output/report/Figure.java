package io.plumbline.internal.output.report;

import io.plumbline.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A chart, with what the reader needs to know of it. The legend names the colours in order. */
record Figure(Chart chart, String caption, List<String> legend) {
    Figure(Chart chart, String caption) {
        this(chart, caption, List.of());
    }

    static double[] column(Table table, String name) {
        return IntStream.range(0, table.size())
                .mapToDouble(i -> table.number(i, name))
                .toArray();
    }

    static Axis around(Axis.Type type, double[]... values) {
        return Axis.around(type, Stream.of(values).flatMapToDouble(Arrays::stream));
    }

    static Axis around(double[]... values) {
        return around(Axis.Type.LINEAR, values);
    }

    /** Adds a multiple of one array to another. */
    static double[] plus(double[] values, double factor, double[] others) {
        return IntStream.range(0, values.length)
                .mapToDouble(i -> values[i] + factor * others[i])
                .toArray();
    }
}
