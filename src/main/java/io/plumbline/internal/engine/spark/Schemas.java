package io.plumbline.internal.engine.spark;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Fields;
import io.plumbline.internal.engine.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.UserDefinedType;

/** Spark's types as a model sees them. */
public final class Schemas {
    /** The entry of a column's metadata that lists its levels in order. The Python package sets it for a category. */
    private static final String LEVELS = "plumbline.levels";

    /** The Python package sets it for floats, and for a category of numbers. Either can then stand for the other. */
    private static final String NUMBERS = "plumbline.numbers";

    private Schemas() {}

    /**
     * The columns of a dataset.
     *
     * @param mayBeUsed by name: a vector column with no metadata costs a look at its first row, but only if it is used
     */
    public static Fields fields(Dataset<Row> data, Predicate<String> mayBeUsed) {
        List<Field> fields = new ArrayList<>();
        Map<String, List<String>> levels = new HashMap<>();
        for (StructField field : data.schema().fields()) {
            if (field.metadata().contains(LEVELS)) {
                levels.put(field.name(), List.of(field.metadata().getStringArray(LEVELS)));
            }
            Kind kind = kind(field.dataType());
            if (kind != Kind.VECTOR) {
                fields.add(new Field(field.name(), kind));
            } else {
                fields.add(
                        mayBeUsed.test(field.name())
                                ? new Field(field.name(), kind, parts(data, field))
                                : new Field(field.name(), Kind.OTHER));
            }
        }
        return new Fields(fields, Origin.advice(data), levels);
    }

    /** The column of exactly this name, whatever characters are in it. */
    public static Column column(String name) {
        return functions.col("`" + name.replace("`", "``") + "`");
    }

    /** A column of any type as text that tells its values apart, and is null where they are null or NaN. */
    public static Column label(Dataset<Row> data, String name) {
        DataType type = data.schema().apply(name).dataType();
        Column column = Columns.ambiguous(data).getOrDefault(name, column(name));
        if (type.equals(DataTypes.TimestampType)) {
            return functions.unix_micros(column).cast(DataTypes.StringType);
        }
        if (type.equals(DataTypes.DoubleType) || type.equals(DataTypes.FloatType)) {
            return spelled(column);
        }
        return column.cast(DataTypes.StringType);
    }

    /** 1.0 here must be the 1 of a file that has it as an integer. */
    private static Column spelled(Column number) {
        Column isWhole = functions.abs(number).lt(0x1p53).and(number.equalTo(functions.rint(number)));
        return functions
                .when(isWhole, number.cast(DataTypes.LongType).cast(DataTypes.StringType))
                .when(functions.not(number.isNaN()), number.cast(DataTypes.StringType));
    }

    /** The dataset's column for a field, in a type that {@link FrameReader} reads. */
    static Column reading(StructField source, Column column, Field field) {
        String name = source.name();
        DataType type = source.dataType();
        if (source.metadata().contains(NUMBERS)) {
            if (field.kind() == Kind.TEXT && type.equals(DataTypes.DoubleType)) {
                return spelled(column);
            } else if (field.kind() == Kind.NUMBER && type instanceof StringType) {
                return column.cast(DataTypes.DoubleType);
            }
        }
        if (field.kind() == Kind.TEXT) {
            return type instanceof StringType ? column : column.cast(DataTypes.StringType);
        }
        if (type.equals(DataTypes.NullType) && field.kind() != Kind.VECTOR) {
            return column.cast(DataTypes.DoubleType);
        }
        if (kind(type) != field.kind()) {
            throw new InvalidInputException(
                    "The column '%s' is of type %s here, but was a %s in training. Convert it, in data.query for example.",
                    name, type.simpleString(), field.kind().label());
        }
        return type instanceof DecimalType ? column.cast(DataTypes.DoubleType) : column;
    }

    private static Kind kind(DataType type) {
        if (type instanceof NumericType || type.equals(DataTypes.NullType)) {
            return Kind.NUMBER;
        } else if (type instanceof StringType) {
            return Kind.TEXT;
        } else if (type.equals(DataTypes.BooleanType)) {
            return Kind.LOGICAL;
        } else if (type.equals(DataTypes.DateType)) {
            return Kind.DATE;
        } else if (type.equals(DataTypes.TimestampType) || type.equals(DataTypes.TimestampNTZType)) {
            return Kind.TIMESTAMP;
        }
        return type instanceof UserDefinedType<?> && type.equals(SQLDataTypes.VectorType()) ? Kind.VECTOR : Kind.OTHER;
    }

    private static List<String> parts(Dataset<Row> data, StructField field) {
        AttributeGroup group = AttributeGroup.fromStructField(field);
        int size = group.size();
        if (size < 0) {
            List<Row> first = data.select(column(field.name())).na().drop().takeAsList(1);
            if (first.isEmpty()) {
                throw new InvalidInputException(
                        "There are no rows with a vector in '%s'. Check the input and its filters.", field.name());
            }
            size = ((Vector) first.get(0).get(0)).size();
        }
        Attribute[] attributes =
                group.attributes().isDefined() ? group.attributes().get() : new Attribute[0];
        return IntStream.range(0, size)
                .mapToObj(i -> i < attributes.length && attributes[i].name().isDefined()
                        ? attributes[i].name().get()
                        : field.name() + "_" + i)
                .toList();
    }
}
