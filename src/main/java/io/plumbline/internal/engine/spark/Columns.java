package io.plumbline.internal.engine.spark;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toMap;

import io.plumbline.internal.common.Names;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.Metadata;

/** Adds columns to a caller's dataset and takes them away again, so that its own keep their identity. */
public final class Columns {
    private Columns() {}

    /** A name that no column of the caller has. */
    static String scratchName() {
        return "plumb_" + UUID.randomUUID().toString().replace("-", "");
    }

    public static Dataset<Row> append(Dataset<Row> data, List<Column> columns) {
        return data.select(
                Stream.concat(Stream.of(functions.col("*")), columns.stream()).toArray(Column[]::new));
    }

    /** The column of exactly this name, even beside one that differs by case alone. */
    public static Column exactly(Dataset<Row> data, String name) {
        return of(attributes(data).get(List.of(data.columns()).indexOf(name)));
    }

    /** By their exact names, the columns that Spark cannot find by name, such as x beside X. */
    static Map<String, Column> ambiguous(Dataset<Row> data) {
        return attributes(data).stream().collect(groupingBy(column -> Names.fold(column.name()))).values().stream()
                .filter(alike -> alike.size() > 1)
                .flatMap(List::stream)
                .collect(toMap(Attribute::name, Columns::of, (first, second) -> first));
    }

    public static Dataset<Row> withLastMetadata(Dataset<Row> data, Metadata metadata) {
        List<Attribute> attributes = attributes(data);
        Column[] columns = attributes.stream().map(Columns::of).toArray(Column[]::new);
        int last = columns.length - 1;
        columns[last] = columns[last].as(attributes.get(last).name(), metadata);
        return data.select(columns);
    }

    static List<Attribute> attributes(Dataset<Row> data) {
        return Internals.list(data.queryExecution().analyzed().output());
    }

    /** Spark 4 took the constructor away, and has a function for it. */
    static Column of(Expression expression) {
        try {
            try {
                return Column.class.getConstructor(Expression.class).newInstance(expression);
            } catch (NoSuchMethodException e) {
                return (Column) Class.forName("org.apache.spark.sql.classic.ExpressionUtils")
                        .getMethod("column", Expression.class)
                        .invoke(null, expression);
            }
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("Prediction needs a classic Spark session, of Spark 3.5 or 4", e);
        }
    }
}
