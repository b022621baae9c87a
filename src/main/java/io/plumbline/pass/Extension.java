package io.plumbline.pass;

import io.plumbline.error.Names;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * A dataset's rows with result columns after their own.
 *
 * @param inputWidth how many of the schema's columns are the dataset's
 * @param warnings one for each result column that had to take another name
 */
public record Extension(StructType schema, int inputWidth, List<String> warnings) implements Serializable {
    /** The results for one row of a batch: doubles, in which NaN means null, and text. */
    public record Result(int row, List<Object> values) {}

    /** A result whose name the input already has gets the prefix {@code plumb_}. */
    public static Extension of(StructType input, List<StructField> results) {
        Set<String> taken = Arrays.stream(input.fieldNames()).map(Names::fold).collect(Collectors.toSet());
        List<StructField> fields = new ArrayList<>(List.of(input.fields()));
        List<String> warnings = new ArrayList<>();
        for (StructField result : results) {
            String name = result.name();
            while (taken.contains(Names.fold(name))) {
                name = "plumb_" + name;
            }
            if (!name.equals(result.name())) {
                warnings.add(
                        "The input already has a column '" + result.name() + "', so the new one is '" + name + "'.");
            }
            fields.add(DataTypes.createStructField(name, result.dataType(), true));
        }
        // Not through DataTypes, which refuses the repeated names that a join leaves.
        return new Extension(new StructType(fields.toArray(StructField[]::new)), input.size(), List.copyOf(warnings));
    }

    /** The columns of some numeric results, after one that names the response if there are several. */
    public static List<StructField> resultColumns(List<String> responses, List<String> numbers) {
        return Stream.concat(
                        responses.size() > 1
                                ? Stream.of(DataTypes.createStructField("response", DataTypes.StringType, true))
                                : Stream.empty(),
                        numbers.stream().map(name -> DataTypes.createStructField(name, DataTypes.DoubleType, true)))
                .toList();
    }

    /** The result for one row and one response, from a position in each column; nulls if that is negative. */
    public static Result result(int row, int position, List<String> responses, int response, List<double[]> columns) {
        List<Object> cells = new ArrayList<>(responses.size() > 1 ? List.of(responses.get(response)) : List.of());
        for (double[] column : columns) {
            cells.add(position < 0 ? Double.NaN : column[position]);
        }
        return new Result(row, cells);
    }

    Iterator<InternalRow> rows(Scan.Batch batch, List<Result> results) {
        StructField[] fields = schema.fields();
        return Iterators.map(results.iterator(), result -> {
            InternalRow input = batch.rows().get(result.row());
            @Nullable Object[] cells = new Object[fields.length];
            for (int j = 0; j < cells.length; j++) {
                cells[j] = j < inputWidth
                        ? input.get(j, fields[j].dataType())
                        : cell(result.values().get(j - inputWidth));
            }
            return new GenericInternalRow(cells);
        });
    }

    private static @Nullable Object cell(Object value) {
        if (value instanceof String text) {
            return UTF8String.fromString(text);
        }
        return value instanceof Double number && number.isNaN() ? null : value;
    }
}
