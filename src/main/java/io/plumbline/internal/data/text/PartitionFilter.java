package io.plumbline.internal.data.text;

import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.design.function.Labeller;
import java.sql.Date;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.apache.spark.sql.sources.And;
import org.apache.spark.sql.sources.EqualTo;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.sources.GreaterThan;
import org.apache.spark.sql.sources.GreaterThanOrEqual;
import org.apache.spark.sql.sources.In;
import org.apache.spark.sql.sources.LessThan;
import org.apache.spark.sql.sources.LessThanOrEqual;
import org.apache.spark.sql.sources.Or;
import org.jspecify.annotations.Nullable;

/** Skips the files whose partition a query rules out. Spark applies every filter again, so in doubt a file is kept. */
record PartitionFilter(TextTable table, TextOptions options, List<Filter> filters) {
    boolean mayMatch(DataFile file) {
        return filters.stream().allMatch(filter -> mayMatch(file, filter));
    }

    private boolean mayMatch(DataFile file, Filter filter) {
        if (filter instanceof And and) {
            return mayMatch(file, and.left()) && mayMatch(file, and.right());
        } else if (filter instanceof Or or) {
            return mayMatch(file, or.left()) || mayMatch(file, or.right());
        } else if (filter instanceof In in) {
            return Arrays.stream(in.values())
                    .anyMatch(value -> holds(file, in.attribute(), value, order -> order == 0));
        } else if (filter instanceof EqualTo equal) {
            return holds(file, equal.attribute(), equal.value(), order -> order == 0);
        } else if (filter instanceof LessThan less) {
            return holds(file, less.attribute(), less.value(), order -> order < 0);
        } else if (filter instanceof LessThanOrEqual atMost) {
            return holds(file, atMost.attribute(), atMost.value(), order -> order <= 0);
        } else if (filter instanceof GreaterThan greater) {
            return holds(file, greater.attribute(), greater.value(), order -> order > 0);
        }
        return !(filter instanceof GreaterThanOrEqual atLeast)
                || holds(file, atLeast.attribute(), atLeast.value(), order -> order >= 0);
    }

    private boolean holds(DataFile file, String name, @Nullable Object literal, IntPredicate test) {
        String text = file.partition().get(name);
        if (text == null
                || table.columns().subList(0, table.ownColumns()).stream()
                        .anyMatch(column -> column.name().equals(name))) {
            return true;
        }
        if (literal instanceof Long number && text.matches("-?\\d{1,18}")) {
            return test.test(Long.compare(Long.parseLong(text), number));
        }
        boolean isoDates = (literal instanceof Date || literal instanceof LocalDate)
                && text.matches("\\d{4}-\\d\\d-\\d\\d")
                && options.dateFormat() == null;
        return !(literal instanceof String || isoDates)
                || test.test(Labeller.BY_CODE_POINT.compare(text, String.valueOf(literal)));
    }
}
